import { DataLog, type RejectsSink } from "../data/log.js";
import { meterFor } from "../data/progress.js";
import { withRejects } from "../data/rejects.js";
import { isSaved, loadOrImport } from "../interop/any-model.js";
import { IMPORTED } from "../interop/imported-task.js";
import type { SavedModel } from "../model/zip.js";
import type { SpreadPredictions } from "../spark/rows/predict.js";
import { UserError } from "../support/errors.js";
import { withOutputLock } from "../support/output-lock.js";
import { openLayer, openModel, openNearest } from "../tasks/index.js";
import type { DataSource, Model, Predictions } from "../tasks/model.js";
import { refuseWithoutColumns } from "./explanations.js";
import {
  refuseSharedOutputs,
  refuseToReplaceFiles,
  refuseToReplaceInputs,
} from "./output-guard.js";
import { refuseOnSpark, refuseUnfitFlags } from "./predict-flags.js";
import { nameKeptColumns, writePredictions } from "./predict-output.js";
import { readingOptionsOf } from "./reading-options.js";
import type { PredictRequest, PredictResult } from "./types.js";

/** Writes one row for each example, a batch at a time, at the pace of whoever reads them. */
export function predict(request: PredictRequest): Promise<PredictResult> {
  return withOutputLock("predict", request.out, () => predictToOutput(request));
}

async function predictToOutput(request: PredictRequest): Promise<PredictResult> {
  const { out, rejects: path } = request;
  refuseSharedOutputs({ "--out": out, "--rejects": path });
  const { model, runtime = "lathe" } = request;
  const contents = runtime === "lathe" ? await loadOrImport(model) : undefined;
  const hasNoPipeline = contents === undefined || contents.task === IMPORTED || !isSaved(contents);
  refuseOnSpark(request, hasNoPipeline);
  if (hasNoPipeline) {
    const { predictTensors } = await import("./tensors/predict.js");
    return predictTensors(request, contents);
  }
  refuseUnfitFlags(request);
  return withRejects(path, (rejects) => predictRows(contents, request, rejects));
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
  if (nearest !== undefined) {
    return openNearest(saved, nearest, { threads });
  }
  const settings = { threads, plugins };
  return layer === undefined ? openModel(saved, settings) : openLayer(saved, layer, settings);
}

function choosePrediction(
  model: Pick<Model, "predict" | "predictExplained" | "predictDrawing" | "predictRolling">,
  { explain, rolling, draw, model: file }: PredictRequest,
): Model["predict"] {
  const refuse = (message: string): never => {
    throw new UserError({ code: "bad-usage", at: { file }, message, hint: "Leave it out." });
  };
  if (draw !== undefined) {
    return model.predictDrawing?.(draw) ?? refuse("--draw is for the boxes of a detection model");
  }
  if (rolling) {
    return (
      model.predictRolling?.bind(model) ??
      refuse("--rolling is for the predictions of a model that forecasts")
    );
  }
  if (explain) {
    return model.predictExplained ?? refuseWithoutColumns("--explain", file);
  }
  return model.predict.bind(model);
}
