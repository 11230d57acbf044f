import type { Writable } from "node:stream";
import type { EtlRun } from "../data/etl/etl.js";
import { layoutOf, type OutputLayout, type OutputPart } from "../data/etl/output.js";
import type { DataLog } from "../data/log.js";
import { formatOfOutput, openWriter, warnOfEnding } from "../data/writers/index.js";
import type { OutputFormat } from "../data/writers/writer.js";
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
  partsOf: (layout: OutputLayout) => AsyncIterable<OutputPart>,
  request: RowsOutput,
  log: DataLog,
): Promise<number> {
  const { out, stdout, verbatim, signal } = request;
  if (run.fields.length === 0) {
    throw new UserError({
      code: "no-columns",
      message: "the transforms leave no column to write",
      hint: "Keep at least one.",
    });
  }
  const format = formatFor(request);
  const layout = layoutOf(run, format, verbatim);
  warnOfEnding(out, format, log);
  const output = await openOutput(out, stdout);
  try {
    const writer = await openWriter({ ...layout, output }, log);
    let written = 0;
    for await (const { rowCount, content } of partsOf(layout)) {
      await (typeof content === "string" ? output.write(content) : writer.write(content));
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
