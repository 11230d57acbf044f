import { DataLog, type RejectsSink } from "../data/log.js";
import { meterFor } from "../data/progress.js";
import { withRejects } from "../data/rejects.js";
import { formatOfOutput, openWriter, warnOfEnding } from "../data/writers/index.js";
import type { TableWriter } from "../data/writers/writer.js";
import { isSaved, loadOrImport } from "../interop/any-model.js";
import { IMPORTED } from "../interop/imported-task.js";
import type { SavedModel } from "../model/zip.js";
import type { PredictedBatch, SpreadPredictions } from "../spark/rows/predict.js";
import { quote, UserError } from "../support/errors.js";
import { type Output, openOutput } from "../support/files.js";
import { isUri } from "../support/uri.js";
import { openLayer, openModel, openNearest } from "../tasks/index.js";
import type { DataSource, Model, Predictions } from "../tasks/model.js";
import { refuseWithoutColumns } from "./explanations.js";
import {
  refuseSharedOutputs,
  refuseToReplaceFiles,
  refuseToReplaceInputs,
} from "./output-guard.js";
import { readingOptionsOf } from "./reading-options.js";
import type { PredictRequest, PredictResult } from "./types.js";

/** Writes one row for each example, a batch at a time, at the pace of whoever reads them. */
export async function predict(request: PredictRequest): Promise<PredictResult> {
  const { out, rejects: path } = request;
  refuseSharedOutputs({ "--out": out, "--rejects": path });
  const { model, runtime = "lathe", batchSize } = request;
  const contents = runtime === "lathe" ? await loadOrImport(model) : undefined;
  const hasNoPipeline = contents === undefined || contents.task === IMPORTED || !isSaved(contents);
  refuseOnSpark(request, hasNoPipeline);
  if (hasNoPipeline) {
    const { predictTensors } = await import("./tensors/predict.js");
    return predictTensors(request, contents);
  }
  if (batchSize !== undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: model },
      message: "--batch-size has no effect on a model with a pipeline",
      hint: "Leave it out.",
    });
  }
  refuseUnfitArray(request);
  return withRejects(path, (rejects) => predictRows(contents, request, rejects));
}

function refuseOnSpark(request: PredictRequest, hasNoPipeline: boolean): void {
  const { spark, nearest, draw, rolling, out = "", data = [] } = request;
  const unfit = Object.entries({
    "a model without a pipeline": hasNoPipeline,
    "--nearest": nearest !== undefined,
    "--draw": draw !== undefined,
    "--rolling": rolling,
    "standard input": data.length === 0,
    "a URI as --out": isUri(out),
  }).find(([, isGiven]) => isGiven);
  if (spark !== undefined && unfit !== undefined) {
    const message = `predict --spark does not work with ${unfit[0]}`;
    throw new UserError({ code: "bad-usage", message, hint: "Leave out one or the other." });
  }
}

function writesArray({ out = "", format }: PredictRequest): boolean {
  return format === undefined && /\.npy$/i.test(out);
}

function refuseUnfitArray(request: PredictRequest): void {
  const { out: file, layer, keep = [] } = request;
  if (writesArray(request) && (layer === undefined || keep.length > 0)) {
    const flag = layer === undefined ? "Add --layer NAME" : "Remove --keep";
    throw new UserError({
      code: "bad-usage",
      at: { file },
      message: "a .npy file holds the activations of one layer, and nothing else",
      hint: `${flag}, or write .csv, .jsonl or .parquet.`,
    });
  }
}

async function predictRows(
  saved: SavedModel,
  request: PredictRequest,
  rejects: RejectsSink | undefined,
): Promise<PredictResult> {
  const reading = await readingOptionsOf(request.set);
  const { stdin, signal, onBadRow, onSkippedRow, plugin: plugins = [] } = request;
  const [path = "-", ...morePaths] = [request.data ?? []].flat();
  const out = request.out === "-" ? null : (request.out ?? null);
  const { task, model } = await openFor(saved, request);
  if (out !== null) {
    await refuseToReplaceInputs(out, [request.model, path, ...morePaths, ...plugins]);
  }

  const log = new DataLog({ rejects, onBadRow, onSkippedRow, meter: meterFor(request) });
  const keep = [...new Set(request.keep)];
  // The output replaces its file only at the end, so a refusal on the way is in time.
  const onNamedFiles: DataSource["onNamedFiles"] =
    out === null ? undefined : (files) => refuseToReplaceFiles(out, files);
  const source = { path, morePaths, reading, stdin, signal, onNamedFiles };
  const predictor = choosePrediction(model, request);

  async function deliver(predictions: Predictions | SpreadPredictions): Promise<PredictResult> {
    try {
      const { leading, names: outputs } = predictions;
      const kept = nameKeptColumns(keep, [...leading, ...outputs], log);
      const names = [...leading, ...kept, ...outputs];
      const written = await writePredictions(predictions, names, request, log);
      const read = predictions.rowsRead ?? written + log.rejected;
      const rows = { read, written, rejected: log.rejected };
      return { task: task.name, out, rows, warnings: log.warnings() };
    } finally {
      predictions.close();
    }
  }

  const { spark, explain, layer } = request;
  if (spark === undefined) {
    return deliver(await predictor(source, keep, log));
  }
  const { withCluster } = await import("../spark/with-cluster.js");
  const { predictOnCluster } = await import("../spark/rows/predict.js");
  const paths = [path, ...morePaths];
  const job = { file: request.model, plugins, paths, reading, keep, explain, layer };
  return withCluster({ spark, signal }, async (cluster) =>
    deliver(await predictOnCluster(cluster, job, predictor, log)),
  );
}

function openFor(saved: SavedModel, request: PredictRequest): ReturnType<typeof openLayer> {
  const { layer, nearest, threads, plugin: plugins = [] } = request;
  if (nearest === undefined) {
    const settings = { threads, plugins };
    return layer === undefined ? openModel(saved, settings) : openLayer(saved, layer, settings);
  }
  if (layer !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: "--nearest and --layer cannot be used together",
      hint: "Leave one out.",
    });
  }
  return openNearest(saved, nearest, { threads });
}

function choosePrediction(
  model: Pick<Model, "predict" | "predictExplained">,
  { explain, rolling, layer, draw, model: file }: PredictRequest,
): Model["predict"] {
  if (draw !== undefined && !explain && !rolling) {
    return predictDrawing(model, draw, file);
  }
  if (draw !== undefined) {
    const message = `--draw and ${explain ? "--explain" : "--rolling"} cannot be used together`;
    throw new UserError({ code: "bad-usage", message, hint: "Leave one out." });
  }
  if (!explain) {
    return rolling ? predictRolling(model, file) : model.predict.bind(model);
  }
  if (rolling || layer !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: `--explain and ${rolling ? "--rolling" : "--layer"} cannot be used together`,
      hint: "Leave one out.",
    });
  }
  return model.predictExplained ?? refuseWithoutColumns("--explain", file);
}

function predictDrawing(model: Partial<Model>, folder: string, file: string): Model["predict"] {
  if (model.predictDrawing === undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file },
      message: "--draw is for the boxes of a detection model",
      hint: "Leave it out.",
    });
  }
  return model.predictDrawing(folder);
}

function predictRolling(model: Partial<Model>, file: string): Model["predict"] {
  if (model.predictRolling === undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file },
      message: "--rolling is for the predictions of a model that forecasts",
      hint: "Leave it out.",
    });
  }
  return model.predictRolling.bind(model);
}

/** Scripts rely on the outputs' names, so it is the kept column that gives way in a clash. */
function nameKeptColumns(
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
async function writePredictions(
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
