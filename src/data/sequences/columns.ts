// Adding, taking and gathering the columns of raw tables.

import { itemAt } from "../../support/lists.js";
import { type Header, type RawTable, rawColumn, selectRows } from "../table.js";

export function onlyColumns(table: RawTable, names: readonly string[]): RawTable {
  return { ...table, names, cells: names.map((name) => rawColumn(table, name)) };
}

export function withoutColumns(table: RawTable, names: readonly string[]): RawTable {
  const kept = table.names.filter((name) => !names.includes(name));
  return onlyColumns(table, kept);
}

/** The column comes last, in place of any other of its name. */
export function withColumn(table: RawTable, name: string, cells: readonly string[]): RawTable {
  const others = withoutColumns(table, [name]);
  return { ...others, names: [...others.names, name], cells: [...others.cells, cells] };
}

/** The wanted name, with a number after it if it is taken. */
export function freeName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let suffix = 2; taken.includes(name); suffix++) {
    name = `${wanted}${suffix}`;
  }
  return name;
}

/** In a file of one column a blank line is a missing value, but not after the last value. */
export function withoutBlankEnds(table: RawTable): RawTable {
  const [cells, another] = table.cells;
  if (cells === undefined || another !== undefined) {
    return table;
  }
  const kept: number[] = [];
  let isAtEnd = true;
  for (let row = table.rowCount - 1; row >= 0; row--) {
    isAtEnd ||= table.files?.[row] !== table.files?.[row + 1];
    isAtEnd &&= itemAt(cells, row).trim() === "";
    if (!isAtEnd) {
      kept.push(row);
    }
  }
  return selectRows(table, kept.reverse());
}

/** Gathers rows, of one file or many, into one table. */
export class TableBuilder {
  readonly #cells: string[][];
  readonly #lines: number[] = [];
  readonly #files: string[] = [];
  #isCanonical = true;

  constructor(private readonly header: Header) {
    this.#cells = header.names.map(() => []);
  }

  addRow(cells: readonly string[], file: string, line: number): void {
    for (const [index, column] of this.#cells.entries()) {
      column.push(cells[index] ?? "");
    }
    this.#lines.push(line);
    this.#files.push(file);
    this.#isCanonical = false;
  }

  addBatch(batch: RawTable): void {
    for (const [index, column] of this.#cells.entries()) {
      for (const cell of itemAt(batch.cells, index)) {
        column.push(cell);
      }
    }
    for (const line of batch.lines) {
      this.#lines.push(line);
      this.#files.push(batch.file);
    }
    this.#isCanonical &&= batch.canonical === true;
  }

  finish(): RawTable {
    return {
      file: this.header.file,
      names: this.header.names,
      rowCount: this.#lines.length,
      cells: this.#cells,
      lines: new Float64Array(this.#lines),
      files: this.#files,
      canonical: this.#isCanonical,
    };
  }
}
