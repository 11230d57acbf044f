import type { Writable } from "node:stream";
import type { EtlColumn, EtlRun } from "../data/etl/etl.js";
import type { DataLog } from "../data/log.js";
import { type Field, isText } from "../data/schema/field.js";
import { formatColumn } from "../data/schema/format.js";
import type { RawTable } from "../data/table.js";
import {
  formatOfOutput,
  type OutputColumn,
  openWriter,
  warnOfEnding,
} from "../data/writers/index.js";
import type { OutputFormat, ValueType } from "../data/writers/writer.js";
import { UserError } from "../support/errors.js";
import { openOutput } from "../support/files.js";

export interface RowsOutput {
  /** A path. Absent or `-` means `stdout`. */
  readonly out?: string;
  /** Follows the ending of `out` when absent, and is otherwise `csv`. */
  readonly format?: "csv" | "jsonl" | "parquet";
  /** Leaves cells that a spreadsheet would run as formulas unescaped. */
  readonly verbatim?: boolean;
  readonly stdout?: Writable;
  readonly signal?: AbortSignal;
}

export function formatFor({ out, format }: RowsOutput): OutputFormat {
  return format ?? formatOfOutput(out);
}

/** Gives the number of rows written. */
export async function writeRows(
  run: EtlRun,
  batches: AsyncIterable<RawTable>,
  request: RowsOutput,
  log: DataLog,
): Promise<number> {
  const { out, stdout, verbatim, signal } = request;
  const names = run.fields.map(({ name }) => name);
  if (names.length === 0) {
    throw new UserError({
      code: "no-columns",
      message: "the transforms leave no column to write",
      hint: "Keep at least one.",
    });
  }
  const format = formatFor(request);
  const types = run.fields.map((field) => valueTypeOf(field, format));
  warnOfEnding(out, format, log);
  const output = await openOutput(out, stdout);
  try {
    const writer = await openWriter({ format, names, types, verbatim, output }, log);
    let written = 0;
    for await (const batch of batches) {
      const { rowCount, columns } = run.apply(batch);
      await writer.write(columns.map((column) => toOutput(column, format)));
      written += rowCount;
    }
    await writer.finish();
    signal?.throwIfAborted();
    await output.commit();
    return written;
  } finally {
    await output.abandon();
  }
}

/** Only Parquet has a type for times. */
function valueTypeOf({ type }: Field, format: OutputFormat): ValueType {
  if (isText(type) || (type === "time" && format !== "parquet")) {
    return "string";
  }
  if (type === "integer" || type === "long") {
    return "integer";
  }
  return type === "time" || type === "boolean" ? type : "double";
}

function toOutput({ field, values, isAsWritten }: EtlColumn, format: OutputFormat): OutputColumn {
  const type = valueTypeOf(field, format);
  if (!(values instanceof Float64Array) || type === "string") {
    return isAsWritten ? (values as readonly string[]) : formatColumn(values, field);
  }
  if (format === "parquet" && type === "integer") {
    refuseFractions(field, values);
  }
  return type === "time" ? values.map(Math.round) : values;
}

/** A column that merely held whole numbers so far may hold others later. */
function refuseFractions({ name }: Field, values: Float64Array): void {
  const stray = values.find((value) => !Number.isNaN(value) && !Number.isSafeInteger(value));
  if (stray !== undefined) {
    throw new UserError({
      code: "not-an-integer",
      at: { column: name },
      message: `${stray} does not fit a Parquet column of whole numbers`,
      hint: "Declare the column, or those that it is made from, double in the schema.",
    });
  }
}
