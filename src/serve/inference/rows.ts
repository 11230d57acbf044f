// Rows as objects, to the cells that a pipeline reads.

import { matchNames } from "../../data/column-names.js";
import type { Uploads } from "../../data/images/types.js";
import { holdsFiles, type Intake, type IntakeColumn } from "../../data/intake.js";
import { childPath, DEEPEST_NESTING } from "../../data/readers/documents/tree.js";
import type { RawTable } from "../../data/table.js";
import { type Problem, quote, UserError } from "../../support/errors.js";
import { nearestName } from "../../support/suggest.js";

/** Cells by column: numbers, text as a CSV file would have it, booleans, dates, null or bytes. */
export type Row = Readonly<Record<string, unknown>>;

/** Stands for a file's name in messages, whose line is then a row's number. */
export const GIVEN_ROWS = "the rows";

const POINTS_BETWEEN_THOUSANDS = /^\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*$/;
const DATA_URL_START = /^data:[^,]*;base64,/;
const BASE64 = /^[A-Za-z\d+/\r\n]*={0,2}\s*$/;

export class RowError extends UserError {
  /** `row` counts from 1. */
  constructor(
    readonly row: number,
    { code, message, hint, at }: Problem,
  ) {
    super({ code, message, hint, at: { file: `row ${row}`, column: at?.column } });
  }
}

/** One caller's rows, checked. */
export interface Cells {
  readonly names: readonly string[];
  /** Row by row. The cell of an image or a clip is its content. */
  readonly values: readonly (string | Uint8Array)[];
  readonly rowCount: number;
}

/** A cell that holds a file may also give the name of one of `uploads`. */
export function readRows(rows: unknown, intake: Intake, uploads?: Uploads): Cells {
  if (!Array.isArray(rows)) {
    throw new UserError({
      code: "bad-request",
      message: "the rows are not a list",
      hint: 'Give a list of objects. Over HTTP, send {"rows": [{"COLUMN": VALUE}]}.',
    });
  }
  const columns = intake.columns.filter(
    ({ name, optional }) =>
      !optional || rows.length === 0 || rows.some((row) => row?.[name] !== undefined),
  );
  const values: (string | Uint8Array)[] = [];
  for (let index = 0; index < rows.length; index++) {
    let row = requireObject(rows[index], index);
    for (const column of columns) {
      if (isAbsent(row, column.name)) {
        row = withNamesOf(columns, row, index);
      }
      values.push(cellOf(row[column.name], column, index, uploads));
    }
  }
  return { names: columns.map(({ name }) => name), values, rowCount: rows.length };
}

function requireObject(row: unknown, index: number): Row {
  if (typeof row !== "object" || row === null || Array.isArray(row)) {
    throw new RowError(index + 1, {
      code: "not-a-record",
      message: "expected an object with a value for each column",
      hint: 'Write it as {"COLUMN": VALUE}.',
    });
  }
  return row as Row;
}

function isAbsent(row: Row, name: string): boolean {
  return row[name] === undefined || !Object.hasOwn(row, name);
}

/** Finds the columns as in a file: by their path in nested values, whatever their case. */
function withNamesOf(columns: readonly IntakeColumn[], row: Row, index: number): Row {
  const wanted = columns.map(({ name }) => name);
  const entries = flatEntries(row, "", 0);
  const given = entries.map(([name]) => name);
  const matched = matchNames(given, wanted);
  const cells = new Map(matched.map((name, position) => [name, entries[position]?.[1]]));
  const absent = wanted.find((name) => cells.get(name) === undefined);
  if (absent === undefined) {
    return Object.fromEntries(cells);
  }
  const others = given.filter((name) => !wanted.includes(name));
  const nearest = nearestName(absent, others);
  throw new RowError(index + 1, {
    code: "missing-column",
    at: { column: absent },
    message: "the row lacks this column",
    hint:
      nearest === undefined
        ? "Add it, with null if its value is missing."
        : `The row has ${quote(nearest)}: make the two names agree.`,
  });
}

function flatEntries(value: unknown, path: string, depth: number): [string, unknown][] {
  const isLeaf = typeof value !== "object" || value === null || value instanceof Date;
  if (isLeaf || value instanceof Uint8Array || depth > DEEPEST_NESTING) {
    return [[path, value]];
  }
  return Object.entries(value).flatMap(([key, child]) => {
    const inner = Array.isArray(value) ? `${path}[${key}]` : childPath(path, key.trim());
    return flatEntries(child, inner, depth + 1);
  });
}

function cellOf(
  value: unknown,
  column: IntakeColumn,
  index: number,
  uploads: Uploads | undefined,
): string | Uint8Array {
  if (column.type === "array" && Array.isArray(value)) {
    return listsAsText(value, column, index);
  }
  const cell = holdsFiles(column) ? contentOf(value, uploads) : textOf(value, column);
  if (cell !== undefined) {
    return cell;
  }
  const problem = holdsFiles(column)
    ? {
        code: "not-uploaded",
        message: `expected the ${column.type} itself, as bytes or in base64`,
        hint: "Send the file's content, or upload it under the name in this cell. No path is ever read.",
      }
    : {
        code: "bad-cell",
        message: "expected a number, text, true, false or null",
        hint: "Give one value for each column.",
      };
  throw new RowError(index + 1, { ...problem, at: { column: column.name } });
}

function listsAsText(lists: unknown[], { name }: IntakeColumn, index: number): string {
  try {
    return JSON.stringify(lists);
  } catch {
    throw new RowError(index + 1, {
      code: "bad-cell",
      at: { column: name },
      message: "expected nested lists of numbers",
      hint: "Give one level of lists for each axis.",
    });
  }
}

function textOf(value: unknown, { decimalComma }: IntakeColumn): string | undefined {
  switch (typeof value) {
    case "number":
      return Number.isNaN(value) ? "" : String(value);
    case "string":
      // The table is read as typed, where 1.234 would be a little over one.
      return decimalComma && POINTS_BETWEEN_THOUSANDS.test(value) ? value.replace(".", "") : value;
    case "boolean":
    case "bigint":
      return String(value);
    default:
      if (value instanceof Date) {
        return value.toJSON() ?? undefined;
      }
      return value === null ? "" : undefined;
  }
}

function contentOf(value: unknown, uploads: Uploads | undefined): Uint8Array | undefined {
  if (typeof value !== "string") {
    return value instanceof Uint8Array ? value : undefined;
  }
  const encoded = value.replace(DATA_URL_START, "");
  return uploads?.get(value) ?? (BASE64.test(encoded) ? Buffer.from(encoded, "base64") : undefined);
}

/** One table of all the parts, which have the same columns. Its lines count on through them. */
export function joinCells(parts: readonly Cells[]): { rows: RawTable; uploads: Uploads } {
  const names = parts[0]?.names ?? [];
  const rowCount = parts.reduce((sum, part) => sum + part.rowCount, 0);
  const uploads = new Map<string, Uint8Array>();
  function nameOfUpload(content: Uint8Array): string {
    const name = `upload ${uploads.size + 1}`;
    uploads.set(name, content);
    return name;
  }
  const cells = names.map((_, column) => {
    const joined = new Array<string>(rowCount);
    let row = 0;
    for (const { values } of parts) {
      for (let index = column; index < values.length; index += names.length) {
        const value = values[index] ?? "";
        joined[row++] = typeof value === "string" ? value : nameOfUpload(value);
      }
    }
    return joined;
  });
  const lines = new Float64Array(rowCount).map((_, row) => row + 1);
  return { rows: { file: GIVEN_ROWS, names, rowCount, cells, lines, canonical: true }, uploads };
}
