import { FoldedExperiment, warningsOfFolds } from "../experiment/cross-validation.js";
import { type Experiment, prepareExperiment, readExperiment } from "../experiment/experiment.js";
import { findResumption } from "../experiment/resume.js";
import { refuseIdleSparkKeys } from "../experiment/spark-keys.js";
import { saveModel } from "../model/zip.js";
import { UserError } from "../support/errors.js";
import { checkWritable } from "../support/files.js";
import { withOutputLock } from "../support/output-lock.js";
import { checkCheckpointFolder, checkpointsBeside } from "./checkpoint-place.js";
import { prepareGate } from "./gates/training.js";
import { refuseToReplaceInputs } from "./output-guard.js";
import type { SparkRun } from "./train-on-spark.js";
import { prepareTrainingReports } from "./train-reports.js";
import { TrainingRecord } from "./training-record.js";
import type { TrainRequest, TrainResult } from "./types.js";

const SEARCH_NOT_RUN = {
  code: "search-not-run",
  message: "train uses the config's own values; to run its `search`, use lathe tune",
};

/** Trains a model and saves it. On any failure, a file already at `out` is left as it was. */
export function train(request: TrainRequest): Promise<TrainResult> {
  return trainRecorded(request, (out, work) => withOutputLock("train", out, work));
}

/** For a workflow that holds the lock on `out` already. */
export function trainUnderLock(request: TrainRequest): Promise<TrainResult> {
  return trainRecorded(request, (_out, work) => work());
}

type Locking = (out: string, work: () => Promise<TrainResult>) => Promise<TrainResult>;

async function trainRecorded(request: TrainRequest, locking: Locking): Promise<TrainResult> {
  const runRecord = new TrainingRecord(request);
  try {
    const run = (placed: TrainRequest): Promise<TrainResult> =>
      readAndTrain(placed, runRecord, locking);
    const onSpark = request.spark && (await import("./train-on-spark.js"));
    return runRecord.finish(await (onSpark?.withDataInReach(request, run) ?? run(request)));
  } catch (error) {
    runRecord.fail(error);
    throw error;
  }
}

interface Job {
  readonly experiment: Experiment;
  readonly out: string;
  readonly started: number;
  readonly onSpark?: SparkRun;
}

async function readAndTrain(
  request: TrainRequest,
  runRecord: TrainingRecord,
  locking: Locking,
): Promise<TrainResult> {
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
  return locking(out, () => trainInPlace(request, runRecord, { experiment, out, started }));
}

/** On this machine, or on Spark. */
async function trainInPlace(
  request: TrainRequest,
  runRecord: TrainingRecord,
  { experiment, out, started }: Job,
): Promise<TrainResult> {
  await checkWritable(out);
  await checkCheckpointFolder(out, experiment);
  const { spark } = request;
  if (spark === undefined) {
    refuseIdleSparkKeys(experiment, "there is no --spark");
    return trainAndSave(request, runRecord, { experiment, out, started });
  }
  const { trainOnSpark } = await import("./train-on-spark.js");
  return trainOnSpark({ ...request, spark }, experiment, (sized, onSpark) =>
    trainAndSave(request, runRecord, { experiment: sized, out, started, onSpark }),
  );
}

async function trainAndSave(
  request: TrainRequest,
  runRecord: TrainingRecord,
  { experiment, out, started, onSpark }: Job,
): Promise<TrainResult> {
  const { threads, signal, from, onStart, onProgress, onEpochEnd, onCheckpoint } = request;
  const folded =
    request.folds === undefined
      ? undefined
      : await FoldedExperiment.open(experiment, request.folds, request);
  const streams = { ...request, tables: onSpark?.tables };
  const prepared = await (folded?.prepareWhole() ?? prepareExperiment(experiment, streams));
  await refuseToReplaceInputs(out, [request.source, ...prepared.files, ...(from ? [from] : [])]);
  const gate = prepareGate(experiment, prepared, request);
  const saveReports = await prepareTrainingReports(request, out, experiment, prepared);
  const checkpoints = await checkpointsBeside(out, prepared.identity);
  const resumption = request.resume
    ? await findResumption(checkpoints, prepared.identity)
    : undefined;
  const loadSeconds = (performance.now() - started) / 1000;

  const crossValidation = (await folded?.crossValidate()) ?? null;
  const warnings = [
    ...prepared.summary.warnings,
    ...(resumption?.warnings ?? []),
    ...(crossValidation ? warningsOfFolds(crossValidation, prepared.summary.warnings) : []),
    ...(experiment.config.search ? [SEARCH_NOT_RUN] : []),
  ];
  const summary = { ...prepared.summary, warnings };
  const resumed = resumption?.state;
  signal?.throwIfAborted();
  onStart?.(summary);
  const { model, record } = await prepared.run({
    threads,
    signal,
    checkpoints,
    resumed,
    remote: onSpark && ((run) => onSpark.coordinator.start(run)),
    wantsGallery: saveReports !== undefined,
    onProgress,
    onEpochEnd,
    onCheckpoint,
    ...runRecord.begin(prepared, summary, resumed?.ledger.step),
  });
  // Gates read held-out rows from the cluster, and need the workers' slots for that.
  await onSpark?.coordinator.release();
  signal?.throwIfAborted();
  const { weightsSha256 } = await saveModel(out, model);

  const { epochs, trainSeconds, evaluation } = record;
  const samplesPerSecond = record.samples === 0 ? 0 : record.samples / trainSeconds;
  const result: TrainResult = {
    model: out,
    run: runRecord.id,
    plugins: experiment.plugins.pathsForModel,
    name: summary.name,
    task: summary.task,
    taskReason: summary.taskReason,
    target: summary.target,
    epochs,
    steps: record.steps,
    stopReason: record.stopReason,
    resumedAtStep: resumed?.ledger.step ?? null,
    bestEpoch: record.bestEpoch,
    parameters: summary.parameters,
    weightsSha256,
    rows: summary.rows,
    timing: { loadSeconds, trainSeconds, samplesPerSecond },
    metrics: evaluation?.metrics ?? null,
    evaluation,
    ...(await gate(record)),
    ...(record.decisions && { decisions: record.decisions }),
    crossValidation,
    history: record.history,
    ...(onSpark && { spark: onSpark.coordinator.record }),
    ...(summary.play &&
      record.play && {
        play: {
          environment: summary.play.environment,
          agent: summary.play.agent,
          ...(summary.play.runsCode && { environmentConfig: request.source }),
          ...record.play,
        },
      }),
    warnings: [...summary.warnings, ...record.warnings],
  };
  await saveReports?.(result, record.gallery);
  return result;
}
