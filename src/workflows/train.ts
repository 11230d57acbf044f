import { prepareExperiment, readExperiment } from "../experiment/experiment.js";
import { saveModel } from "../model/zip.js";
import { UserError } from "../support/errors.js";
import { checkWritable } from "../support/files.js";
import { refuseToReplaceInputs } from "./output-guard.js";
import type { TrainRequest, TrainResult } from "./types.js";

/** Trains a model and saves it. On any failure, a file already at `out` is left as it was. */
export async function train(request: TrainRequest): Promise<TrainResult> {
  const { threads, signal, onStart, onProgress } = request;
  const started = performance.now();
  const experiment = await readExperiment(request);
  const out = request.out ?? `${experiment.name}.zip`;
  if (out === "-") {
    throw new UserError({
      code: "bad-output",
      message: "a model cannot go to standard output, which carries the report",
      hint: "Give --out a file name, such as model.zip.",
    });
  }
  await checkWritable(out);
  const prepared = await prepareExperiment(experiment, request);
  await refuseToReplaceInputs(out, [request.source, ...prepared.files]);
  const loadSeconds = (performance.now() - started) / 1000;

  const { summary } = prepared;
  signal?.throwIfAborted();
  onStart?.(summary);
  const { model, record } = await prepared.run({ threads, signal, onProgress });
  signal?.throwIfAborted();
  const { weightsSha256 } = await saveModel(out, model);

  const { epochs, trainSeconds, evaluation } = record;
  const samplesPerSecond = (summary.rows.train * epochs) / trainSeconds;
  return {
    model: out,
    name: summary.name,
    task: summary.task,
    taskReason: summary.taskReason,
    target: summary.target,
    epochs,
    bestEpoch: record.bestEpoch,
    parameters: summary.parameters,
    weightsSha256,
    rows: summary.rows,
    timing: { loadSeconds, trainSeconds, samplesPerSecond },
    metrics: evaluation?.metrics ?? null,
    evaluation,
    history: record.history,
    warnings: [...summary.warnings, ...record.warnings],
  };
}
