import { range } from "../../support/lists.js";
import { noteCoding } from "../coded-columns.js";
import type { DataLog, RowProblem } from "../log.js";
import { formOf, type ScannedColumn, textAt } from "../scanned-cells.js";
import {
  type Column,
  originOf,
  type RawTable,
  rawColumn,
  rowCells,
  scannedColumn,
  selectRows,
  type Table,
} from "../table.js";
import { type CellProblem, type CellReader, cleanerOf, numberReader, textReader } from "./cells.js";
import { type Field, isNumeric, isText, type Schema } from "./field.js";
import { decimalOf } from "./spellings.js";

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
    const keys = raw.readAs?.get(field.name);
    table.set(field.name, parseColumn(raw, keys ? { ...field, ...keys } : field, complain));
  }
  return { table, problems };
}

export function takesAnyCell({ type, states, pattern, nullable }: Field): boolean {
  return isText(type) && states === undefined && pattern === undefined && nullable !== false;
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
    const problem = { ...found, cells: rowCells(raw, row) };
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
  kind?: string,
): void {
  const values = parsed.table.get(target) ?? [];
  const isNoLabels = (row: number): boolean =>
    kind === "labelSets" && rawColumn(raw, target)[row]?.trim() === "";
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if ((value === null || Number.isNaN(value)) && !parsed.problems.has(row) && !isNoLabels(row)) {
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

/** Adds the rules that every type shares. The result takes a cell as it was written. */
function withFieldRules<Value>(field: Field, read: CellReader<Value>): CellReader<Value> {
  const clean = cleanerOf(field);
  const gaps = field.missing === undefined ? undefined : new Set(field.missing);
  const gap = field.nullable === false ? NOT_NULLABLE : null;
  return (cell) => {
    const text = clean(cell);
    return (gaps?.has(text) === true ? null : read(text)) ?? gap;
  };
}

/** Fills `values` where a cell has one. */
function readCells<Value extends string | number>(
  cells: readonly string[],
  { read, complain }: { read: CellReader<Value>; complain: Complain },
  values: { [row: number]: Value | null },
): void {
  for (let row = 0; row < cells.length; row++) {
    const value = read(cells[row] ?? "");
    if (typeof value !== "object") {
      values[row] = value;
    } else if (value !== null) {
      complain(row, value);
    }
  }
}

/** The rules run once for each distinct word. */
function readScannedText(
  column: ScannedColumn,
  read: CellReader<string>,
  complain: Complain,
): Column {
  const { codes } = column;
  const meanings = column.words.map(read);
  const values = meanings.map((meaning) => (typeof meaning === "string" ? meaning : null));
  const texts = new Array<string | null>(codes.length);
  if (hasOnlyWords(codes)) {
    noteCoding(texts, { codes, values });
    if (meanings.every((meaning, index) => meaning === values[index])) {
      for (let row = 0; row < codes.length; row++) {
        texts[row] = values[~(codes[row] ?? -1)] as string | null;
      }
      return texts;
    }
  }
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row] ?? 0;
    const meaning = code < 0 ? meanings[~code] : read(textAt(column, row));
    if (typeof meaning === "string") {
      texts[row] = meaning;
      continue;
    }
    texts[row] = null;
    if (meaning) {
      complain(row, meaning);
    }
  }
  return texts;
}

function hasOnlyWords(codes: Int32Array): boolean {
  for (let row = 0; row < codes.length; row++) {
    if ((codes[row] ?? 0) >= 0) {
      return false;
    }
  }
  return true;
}

/** Whether the field reads each plain number of the column as just that number. */
function takesScannedNumbers(field: Field, { codes }: ScannedColumn): boolean {
  const hasRule =
    (field.replace ?? field.missing ?? field.min ?? field.max ?? field.percent) !== undefined;
  if (hasRule || !isNumeric(field.type)) {
    return hasOnlyWords(codes);
  }
  const takesFractions = field.type === "double" || field.inferred === true;
  const takesAll = takesFractions && decimalOf(field) === ".";
  return takesAll || codes.every((code) => code < 0 || formOf(code) === 0);
}

/** Shares the scanner's own numbers if every word is a gap. */
function withWordsRead(
  { numbers, codes, words }: ScannedColumn,
  read: CellReader<number>,
  complain: Complain,
): Float64Array {
  const meanings = words.map(read);
  if (meanings.every((meaning) => meaning === null)) {
    return numbers;
  }
  const values = numbers.slice();
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row] ?? 0;
    const meaning = code < 0 ? meanings[~code] : null;
    if (typeof meaning === "number") {
      values[row] = meaning;
    } else if (meaning) {
      complain(row, meaning);
    }
  }
  return values;
}

function parseColumn(raw: RawTable, field: Field, complain: Complain): Column {
  const scanned = scannedColumn(raw, field.name);
  if (isText(field.type)) {
    const read = withFieldRules(field, textReader(field));
    if (scanned !== undefined) {
      return readScannedText(scanned, read, complain);
    }
    const texts = new Array<string | null>(raw.rowCount).fill(null);
    readCells(rawColumn(raw, field.name), { read, complain }, texts);
    return texts;
  }
  const read = withFieldRules(field, numberReader(field, raw.canonical === true));
  if (scanned !== undefined && takesScannedNumbers(field, scanned)) {
    return withWordsRead(scanned, read, complain);
  }
  const numbers = new Float64Array(raw.rowCount).fill(Number.NaN);
  readCells(rawColumn(raw, field.name), { read, complain }, numbers);
  return numbers;
}
