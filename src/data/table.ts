import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { nearestName, suggestName } from "../support/suggest.js";
import {
  columnOf,
  lazyCells,
  type ScannedColumn,
  scanOf,
  selectScanned,
  textAt,
} from "./scanned-cells.js";
import type { Field } from "./schema/field.js";

/** Where rows come from, and the names of their columns. */
export interface Header {
  /** The source as messages name it. */
  readonly file: string;
  readonly names: readonly string[];
  /** The file's own header, if a format gave other names. */
  readonly replacedNames?: readonly string[] | undefined;
}

/** A batch of rows as the file wrote them, column by column. */
export interface RawTable extends Header {
  readonly rowCount: number;
  /** One list of cells for each name. Those from the scanner become strings only when read. */
  readonly cells: readonly (readonly string[])[];
  /** The line on which each row starts. */
  readonly lines: Float64Array;
  /** Each row's own file, when rows of several are mixed. */
  readonly files?: readonly string[] | undefined;
  /** The source is typed: a cell that is a plain number means just that, whatever marks training saw. */
  readonly canonical?: boolean | undefined;
  /** By column: the keys that differ from the schema's, because this file was saved differently. */
  readonly readAs?: ReadonlyMap<string, Partial<Field>> | undefined;
}

/** Numbers and booleans, with NaN for a missing value; or text, with null. */
export type Column = Float64Array | readonly (string | null)[];

/** A batch of typed values, by column name. Columns are shared between tables: never change one. */
export type Table = ReadonlyMap<string, Column>;

// The batches of a file share one list of names, so a wide file is indexed once.
const positionsByNames = new WeakMap<Header["names"], ReadonlyMap<string, number>>();

function positionsOf({ names }: Header): ReadonlyMap<string, number> {
  const positions =
    positionsByNames.get(names) ?? new Map(names.map((name, index) => [name, index]));
  positionsByNames.set(names, positions);
  return positions;
}

/** Refuses a file that lacks any of the wanted columns, naming all that it lacks. */
export function requireColumns(header: Header, wanted: readonly string[]): void {
  const present = positionsOf(header);
  const absent = wanted.filter((name) => !present.has(name));
  const [first] = absent;
  if (first === undefined) {
    return;
  }
  const others = header.names.filter((name) => !wanted.includes(name));
  const nearest = nearestName(first, others);
  const found = header.names.slice(0, 12).map(quote).join(", ");
  throw new UserError({
    code: "missing-column",
    at: { file: header.file },
    message: `no column named ${absent.map(quote).join(" or ")}`,
    hint:
      nearest === undefined || first.length < 3
        ? `Add what is absent, or correct the name. The header begins ${found}.`
        : `The file has ${quote(nearest)}: make the two names agree.`,
  });
}

/** A column's cells as they were written. */
export function rawColumn(table: RawTable, name: string): readonly string[] {
  const cells = table.cells[positionsOf(table).get(name) ?? -1];
  if (cells === undefined) {
    throw new UserError({
      code: "missing-column",
      at: { file: table.file },
      message: `no column named ${quote(name)}`,
      hint: suggestName(name, table.names),
    });
  }
  return cells;
}

/** A column without its strings, if the scanner read it. */
export function scannedColumn(table: RawTable, name: string): ScannedColumn | undefined {
  const scanned = scanOf(table.cells);
  const position = positionsOf(table).get(name);
  return scanned && position !== undefined ? columnOf(scanned, position) : undefined;
}

/** One cell as it was written, by the position of its column. */
export function cellAt({ cells }: RawTable, column: number, row: number): string {
  const scanned = scanOf(cells);
  return scanned ? textAt(columnOf(scanned, column), row) : (cells[column]?.[row] ?? "");
}

/** One row's cells as they were written. */
export function rowCells(table: RawTable, row: number): string[] {
  return table.names.map((_, column) => cellAt(table, column, row));
}

/** The rows at the given indices, in that order. */
export function selectRows(table: RawTable, rows: ArrayLike<number>): RawTable {
  const indices = new Int32Array(rows);
  const lines = new Float64Array(indices.length);
  for (let index = 0; index < indices.length; index++) {
    lines[index] = itemAt(table.lines, indices[index] ?? 0);
  }
  const pick = (cells: readonly string[]): string[] => {
    const picked = new Array<string>(indices.length);
    for (let index = 0; index < indices.length; index++) {
      picked[index] = cells[indices[index] ?? 0] ?? "";
    }
    return picked;
  };
  const scanned = scanOf(table.cells);
  return {
    ...table,
    rowCount: rows.length,
    cells: scanned ? lazyCells(selectScanned(scanned, indices)) : table.cells.map(pick),
    lines,
    files: table.files && pick(table.files),
  };
}

/** The cells at the given indices, in that order. */
export function pickCells(column: Column, rows: ArrayLike<number>): Column {
  if (!(column instanceof Float64Array)) {
    return Array.from(rows, (row) => column[row] ?? null);
  }
  const picked = new Float64Array(rows.length);
  for (let index = 0; index < rows.length; index++) {
    picked[index] = column[rows[index] ?? 0] ?? Number.NaN;
  }
  return picked;
}

export function pickRows(table: Table, rows: ArrayLike<number>): Table {
  return new Map(Array.from(table, ([name, column]) => [name, pickCells(column, rows)]));
}

/** The file and line that a row came from. */
export function originOf(table: RawTable, row: number): { file: string; line: number } {
  return { file: table.files?.[row] ?? table.file, line: itemAt(table.lines, row) };
}

export function isEmptyColumn(column: Column): boolean {
  const values: Iterable<unknown> = column;
  return [...values].every((value) => value === null || Number.isNaN(value));
}

export function numberColumn(table: Table, name: string): Float64Array {
  const column = table.get(name);
  if (!(column instanceof Float64Array)) {
    throw new TypeError(`${quote(name)} is not a column of numbers`);
  }
  return column;
}

export function textColumn(table: Table, name: string): readonly (string | null)[] {
  const column = table.get(name);
  if (column === undefined || column instanceof Float64Array) {
    throw new TypeError(`${quote(name)} is not a column of text`);
  }
  return column;
}
