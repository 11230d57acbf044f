import { quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import type { DataLog, RowProblem } from "../log.js";
import { type Column, type RawTable, rawColumn, selectRows, type Table } from "../table.js";
import { type Field, isText, type Schema } from "./field.js";
import { isAmbiguousNumber, looksMissing, parseNumber, parseTruth } from "./spellings.js";

type CellProblem = Omit<RowProblem, "at">;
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
    const parse = isText(field.type) ? parseTexts : parseNumbers;
    table.set(field.name, parse(rawColumn(raw, field.name), field, complain));
  }
  return { table, problems };
}

export function placeOf(raw: RawTable, row: number, column: string): RowProblem["at"] {
  return { file: raw.file, line: itemAt(raw.lines, row), column };
}

/** Reports bad rows in file order and returns the others. A missing target never fails a run. */
export function withoutBadRows(raw: RawTable, problems: RowProblems, log: DataLog): RawTable {
  if (problems.size === 0) {
    return raw;
  }
  for (const [, problem] of [...problems].sort(([left], [right]) => left - right)) {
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

function parseTexts(cells: readonly string[], field: Field, complain: Complain): Column {
  const missing = new Set(["", ...(field.missing ?? [])]);
  const states = field.states === undefined ? undefined : new Set(field.states);
  return cells.map((cell, row) => {
    const text = cell.trim();
    if (missing.has(text)) {
      if (field.nullable === false) {
        complain(row, NOT_NULLABLE);
      }
      return null;
    }
    if (states?.has(text) === false) {
      const message = `${quote(text)} is not one of the column's states`;
      complain(row, { code: "unknown-state", message, hint: suggestName(text, [...states]) });
      return null;
    }
    return text;
  });
}

function parseNumbers(cells: readonly string[], field: Field, complain: Complain): Column {
  const values = new Float64Array(cells.length).fill(Number.NaN);
  for (let row = 0; row < cells.length; row++) {
    const text = (cells[row] ?? "").trim();
    const isDeclaredMissing = field.missing?.includes(text) === true;
    const value = field.type === "boolean" ? parseBoolean(text) : parseNumber(text, field);
    if (isDeclaredMissing || (Number.isNaN(value) && looksMissing(text))) {
      if (field.nullable === false) {
        complain(row, NOT_NULLABLE);
      }
    } else if (fits(value, field)) {
      values[row] = value;
    } else {
      complain(row, describeBadNumber(text, value, field));
    }
  }
  return values;
}

function parseBoolean(text: string): number {
  return text === "0" || text === "1" ? Number(text) : (parseTruth(text) ?? Number.NaN);
}

function fits(value: number, { type, inferred }: Field): boolean {
  return type === "double" || inferred === true
    ? Number.isFinite(value)
    : Number.isSafeInteger(value);
}

function describeBadNumber(text: string, value: number, field: Field): CellProblem {
  const found = quote(text);
  if (field.type === "boolean") {
    const message = `expected true or false, found ${found}`;
    return { code: "not-a-boolean", message, hint: "Write true, false, yes, no, 1 or 0." };
  }
  if (Number.isNaN(value) && isAmbiguousNumber(text)) {
    return {
      code: "ambiguous-number",
      message: `the mark in ${found} could be a decimal mark or a thousands separator`,
      hint: "Write numbers with a decimal point alone, or set the column's decimal or thousands in the schema.",
    };
  }
  if (Number.isNaN(value)) {
    return {
      code: "not-a-number",
      message: `expected a number, found ${found}`,
      hint: "Correct the value, or train with the column declared categorical in the schema.",
    };
  }
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    return {
      code: "number-too-large",
      message: `${found} is too large for the type ${field.type}`,
      hint: "Correct the value, or train with the column declared string in the schema.",
    };
  }
  return {
    code: "not-an-integer",
    message: `expected a whole number, found ${found}`,
    hint: "Correct the value, or train with the column declared double in the schema.",
  };
}
