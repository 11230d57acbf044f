import { range } from "../../support/lists.js";
import type { DataLog, RowProblem } from "../log.js";
import {
  type Column,
  originOf,
  type RawTable,
  rawColumn,
  selectRows,
  type Table,
} from "../table.js";
import { type CellProblem, type CellReader, cleanerOf, numberReader, textReader } from "./cells.js";
import { type Field, isText, type Schema } from "./field.js";

type Complain = (row: number, problem: CellProblem) => void;

/** The first problem of each bad row, by the row's index. */
export type RowProblems = Map<number, RowProblem>;

/** Gives the schema's columns their types. A bad cell becomes a missing value and a problem. */
export function parseTable(
  raw: RawTable,
  schema: Schema,
): { table: Map<string, Column>; problems: RowProblems } {
  const table = new Map<string, Column>();
  const problems: RowProblems = new Map();
  for (const field of schema) {
    const complain: Complain = (row, problem) => {
      if (!problems.has(row)) {
        problems.set(row, { ...problem, at: placeOf(raw, row, field.name) });
      }
    };
    table.set(field.name, parseColumn(raw, { ...field, ...raw.readAs?.get(field.name) }, complain));
  }
  return { table, problems };
}

export function placeOf(raw: RawTable, row: number, column: string): RowProblem["at"] {
  return { ...originOf(raw, row), column };
}

/** Reports bad rows in file order and returns the others. A missing target never fails a run. */
export function withoutBadRows(raw: RawTable, problems: RowProblems, log: DataLog): RawTable {
  if (problems.size === 0) {
    return raw;
  }
  for (const [row, found] of [...problems].sort(([left], [right]) => left - right)) {
    const problem = { ...found, cells: raw.cells.map((cells) => cells[row] ?? "") };
    if (problem.code === "missing-target") {
      log.leaveOut(problem);
    } else {
      log.reject(problem);
    }
  }
  const goodRows = range(raw.rowCount).filter((row) => !problems.has(row));
  return selectRows(raw, goodRows);
}

/** Adds a problem for each row whose target is missing. */
export function findMissingTargets(
  raw: RawTable,
  parsed: { table: Table; problems: RowProblems },
  target: string,
): void {
  for (const [row, value] of parsed.table.get(target)?.entries() ?? []) {
    if ((value === null || Number.isNaN(value)) && !parsed.problems.has(row)) {
      parsed.problems.set(row, {
        code: "missing-target",
        at: placeOf(raw, row, target),
        message: "the target is missing",
        hint: "Fill it in or remove the row.",
      });
    }
  }
}

const NOT_NULLABLE: CellProblem = {
  code: "missing-value",
  message: "the value is missing, and the schema says nullable: false",
  hint: "Fill it in.",
};

/** Fills `values` where a cell has one. */
function readCells<Value extends string | number>(
  cells: readonly string[],
  { field, read, complain }: { field: Field; read: CellReader<Value>; complain: Complain },
  values: { [row: number]: Value | null },
): void {
  const clean = cleanerOf(field);
  const gaps = field.missing === undefined ? undefined : new Set(field.missing);
  for (let row = 0; row < cells.length; row++) {
    const text = clean(cells[row] ?? "");
    const value = gaps?.has(text) === true ? null : read(text);
    if (typeof value !== "object") {
      values[row] = value;
    } else if (value !== null) {
      complain(row, value);
    } else if (field.nullable === false) {
      complain(row, NOT_NULLABLE);
    }
  }
}

function parseColumn(raw: RawTable, field: Field, complain: Complain): Column {
  const cells = rawColumn(raw, field.name);
  if (isText(field.type)) {
    const texts = new Array<string | null>(cells.length).fill(null);
    readCells(cells, { field, read: textReader(field), complain }, texts);
    return texts;
  }
  const numbers = new Float64Array(cells.length).fill(Number.NaN);
  readCells(cells, { field, read: numberReader(field, raw.canonical === true), complain }, numbers);
  return numbers;
}
