// Flat observations from a table, one to a row.

import { asLaterFile } from "../../data/later-file.js";
import type { DataLog } from "../../data/log.js";
import type { ByteSource } from "../../data/readers/bytes.js";
import { openForModel } from "../../data/readers/for-model.js";
import { openTable, type TableStream } from "../../data/readers/index.js";
import type { Schema } from "../../data/schema/field.js";
import { parseTable, placeOf, withoutBadRows } from "../../data/schema/parse.js";
import { openSource } from "../../data/source.js";
import {
  numberColumn,
  originOf,
  type RawTable,
  rawColumn,
  requireColumns,
} from "../../data/table.js";
import { asStream } from "../../data/table-stream.js";
import type { ObservationSpace } from "../../rl/environments/environment.js";
import { OBSERVATION } from "../../rl/policy-ports.js";
import type { ExampleBatch, ExampleStream } from "../kinds/kind.js";
import { refuseReadingKeys } from "../kinds/reading-keys.js";
import type { DataSource } from "../model.js";
import { allocate, faultOf } from "./observation-values.js";

export interface WantedRows {
  readonly columns: readonly string[];
  readonly dtype: ObservationSpace["dtype"];
  readonly keep: readonly string[];
}

export async function readObservationRows(
  source: DataSource,
  wanted: WantedRows,
  log: DataLog,
): Promise<ExampleStream> {
  refuseReadingKeys(source.reading, ["data.format", "schema"]);
  const table = source.rows ? asStream(source.rows) : await openFiles(source, wanted, log);
  try {
    requireColumns(table, [...wanted.columns, ...wanted.keep]);
  } catch (error) {
    table.close();
    throw error;
  }
  async function* batches(): ExampleStream["batches"] {
    for await (const batch of table.batches) {
      yield encode(batch, wanted, log);
    }
  }
  return { file: table.file, batches: batches(), close: () => table.close() };
}

function schemaOf({ columns }: WantedRows): Schema {
  return columns.map((name) => ({ name, type: "double", nullable: false }));
}

async function openFiles(
  source: DataSource,
  wanted: WantedRows,
  log: DataLog,
): Promise<TableStream> {
  const { path, morePaths = [], ...context } = source;
  const { columns: needed, keep: copied } = wanted;
  const used = [...needed, ...copied];
  const format = source.reading?.data?.format;
  const openFile = (file: ByteSource): Promise<TableStream> =>
    format === undefined
      ? openForModel(file, used, undefined, log)
      : openTable({ ...file, format, wanted: used }, log);
  const paths = { path: [path, ...morePaths] };
  const stream = await openSource(paths, { ...context, wanted: used, openFile }, log);
  const expected = { schema: schemaOf(wanted), needed, copied, options: source.reading };
  return asLaterFile(stream, expected, log);
}

function encode(raw: RawTable, wanted: WantedRows, log: DataLog): ExampleBatch {
  const { columns, dtype, keep } = wanted;
  const { table, problems } = parseTable(raw, schemaOf(wanted));
  const numbers = columns.map((name) => ({ name, values: numberColumn(table, name) }));
  const observations = allocate(dtype, raw.rowCount * columns.length);
  let count = 0;
  for (let row = 0; row < raw.rowCount; row++) {
    for (const [index, { name, values }] of numbers.entries()) {
      const value = values[row] ?? Number.NaN;
      const fault = problems.has(row) ? undefined : faultOf(value, dtype);
      if (fault !== undefined) {
        problems.set(row, { ...fault, at: placeOf(raw, row, name) });
      }
      observations[count * columns.length + index] = value;
    }
    // The next row writes over a bad one.
    count += problems.has(row) ? 0 : 1;
  }
  const rows = withoutBadRows(raw, problems, log);
  return {
    count,
    inputs: { [OBSERVATION]: observations.subarray(0, count * columns.length) },
    truth: new Map(),
    columns: keep.map((name) => rawColumn(rows, name)),
    originOf: (row) => originOf(rows, row),
  };
}
