import type { DataLog } from "../data/log.js";
import { formatOfOutput, openWriter, warnOfEnding } from "../data/writers/index.js";
import type { TableWriter } from "../data/writers/writer.js";
import type { PredictedBatch, SpreadPredictions } from "../spark/rows/predict.js";
import { quote } from "../support/errors.js";
import { type Output, openOutput } from "../support/files.js";
import type { Predictions } from "../tasks/model.js";
import type { PredictRequest } from "./types.js";

export function writesArray({ out = "", format }: PredictRequest): boolean {
  return format === undefined && /\.npy$/i.test(out);
}

/** Scripts rely on the outputs' names, so it is the kept column that gives way in a clash. */
export function nameKeptColumns(
  keep: readonly string[],
  outputs: readonly string[],
  log: DataLog,
): string[] {
  return keep.map((name) => {
    if (!outputs.includes(name)) {
      return name;
    }
    let renamed = `input[${name}]`;
    while (keep.includes(renamed)) {
      renamed = `input[${renamed}]`;
    }
    log.warn({
      code: "kept-column-renamed",
      message: `the kept column ${quote(name)} is written as ${quote(renamed)}, because an output has its name`,
    });
    return renamed;
  });
}

/** Gives the number of rows written. */
export async function writePredictions(
  predictions: Predictions | SpreadPredictions,
  names: readonly string[],
  request: PredictRequest,
  log: DataLog,
): Promise<number> {
  const { out, stdout, signal, verbatim, format = formatOfOutput(out) } = request;
  const { layerShape } = predictions;
  const isText = format !== "parquet" && !writesArray(request);
  const batches: AsyncIterable<PredictedBatch> =
    "batches" in predictions
      ? predictions.batches
      : predictions.batchesSpelt(isText ? { format, names, verbatim } : undefined);
  const output = await openOutput(out, stdout);
  try {
    const writer =
      layerShape !== undefined && writesArray(request)
        ? await openArray(output, layerShape)
        : await openColumns(output, names, request, log);
    let written = 0;
    for await (const batch of batches) {
      await ("text" in batch ? output.write(batch.text) : writer.write(batch.columns));
      written += batch.rows;
    }
    await writer.finish();
    signal?.throwIfAborted();
    await output.commit();
    return written;
  } finally {
    await output.abandon();
  }
}

async function openArray(output: Output, shape: readonly number[]): Promise<TableWriter> {
  const { openNpyWriter } = await import("../data/writers/npy.js");
  return openNpyWriter(output, shape);
}

function openColumns(
  output: Output,
  names: readonly string[],
  request: PredictRequest,
  log: DataLog,
): Promise<TableWriter> {
  const { out, verbatim, format = formatOfOutput(out) } = request;
  warnOfEnding(out, format, log);
  return openWriter({ format, names, verbatim, output }, log);
}
