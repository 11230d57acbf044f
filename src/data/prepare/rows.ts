// Between batches of columns and single rows, which is what sorting moves.

import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { fieldNamed, type Schema } from "../schema/field.js";
import { parseTable, withoutBadRows } from "../schema/parse.js";
import { originOf, type RawTable, type Table } from "../table.js";
import { type Batch, type Batches, namesOf } from "./step.js";

const BATCH_CELLS = 65_536;
const BATCH_CHARACTERS = 2 ** 21;

/** The cells of a row as they were written, and where. */
export interface Row {
  readonly cells: readonly string[];
  readonly file: string;
  readonly line: number;
  readonly canonical: boolean;
  readonly ordinal?: number | undefined;
}

export function rowAt(raw: Batch, row: number): Row {
  const cells = raw.cells.map((column) => itemAt(column, row));
  const { file, line } = originOf(raw, row);
  return { cells, file, line, canonical: raw.canonical === true, ordinal: raw.ordinals?.[row] };
}

export function countCharacters({ cells }: Row): number {
  return cells.reduce((total, cell) => total + cell.length, 0);
}

export function fieldsNamed(fields: Schema, names: readonly string[]): Schema {
  return [...new Set(names)].map((name) => fieldNamed(fields, name));
}

/** Types the columns that a step reads. A row with a bad cell in one of them is a bad row. */
export function readValid(
  batch: RawTable,
  read: Schema,
  log: DataLog,
): { raw: RawTable; table: Table } {
  const { table, problems } = parseTable(batch, read);
  const raw = withoutBadRows(batch, problems, log);
  return { raw, table: raw === batch ? table : parseTable(raw, read).table };
}

/** Gathers rows into batches of a bounded size. */
export async function* toBatches(rows: AsyncIterable<Row>, file: string, fields: Schema): Batches {
  const names = namesOf(fields);
  let gathered: Row[] = [];
  let characters = 0;
  for await (const row of rows) {
    const [first = row] = gathered;
    const isFull = gathered.length * names.length >= BATCH_CELLS || characters >= BATCH_CHARACTERS;
    if (isFull || first.canonical !== row.canonical) {
      yield batchOf(gathered, file, names);
      gathered = [];
      characters = 0;
    }
    gathered.push(row);
    characters += countCharacters(row);
  }
  yield batchOf(gathered, file, names);
}

function batchOf(rows: readonly Row[], file: string, names: readonly string[]): Batch {
  const hasOrdinals = rows[0]?.ordinal !== undefined;
  return {
    file,
    names,
    rowCount: rows.length,
    cells: names.map((_, column) => rows.map(({ cells }) => itemAt(cells, column))),
    lines: Float64Array.from(rows, ({ line }) => line),
    files: rows.some((row) => row.file !== file) ? rows.map((row) => row.file) : undefined,
    canonical: rows[0]?.canonical,
    ...(hasOrdinals && { ordinals: Float64Array.from(rows, ({ ordinal }) => ordinal ?? 0) }),
  };
}
