import { engineInfo } from "../engine/addon.js";
import { prepareExperiment, readExperiment } from "../experiment/experiment.js";
import { requireGraph } from "../model/zip.js";
import { chromeTrace } from "../profiling/chrome-trace.js";
import { measure } from "../profiling/measure.js";
import { MANY_THREADS } from "../profiling/parallelism.js";
import { predictionSubject, type Subject, tensorSubject } from "../profiling/subject.js";
import { type ProfileSummary, summarise } from "../profiling/summary.js";
import { UserError, type Warning } from "../support/errors.js";
import { checkWritable, writeFileAtomically } from "../support/files.js";
import { openModel } from "../tasks/index.js";
import { refuseToReplaceInputs } from "./output-guard.js";
import type { ExperimentRequest } from "./types.js";

const DEFAULT_WARMUP = 10;
const DEFAULT_REPEATS = 50;
const MOST_ROUNDS = 10_000;
const LARGEST_BATCH = 2 ** 24;
const EXPERIMENT_FLAGS = ["target", "task", "data", "set", "seed"] as const;

export interface ProfileRequest extends ExperimentRequest {
  /** A model (.zip), a config or, with `target`, a data file. */
  readonly source: string;
  /** Defaults to the size that `train` or `predict` would use. */
  readonly batchSize?: number;
  readonly threads?: number;
  /** Steps run before the timed ones. */
  readonly warmup?: number;
  readonly repeats?: number;
  /** Where to write a Chrome trace. */
  readonly trace?: string;
}

export interface ProfileResult extends ProfileSummary {
  readonly source: string;
  readonly mode: "training" | "prediction";
  readonly batchSize: number;
  readonly threads: number;
  /** The number of threads that `tasks` and `speedUp` are for. */
  readonly manyThreads: number;
  readonly isa: string;
  readonly warmup: number;
  readonly repeats: number;
  /** All that the step's buffers take, without the data set. */
  readonly memoryBytes: number;
  readonly trace: string | null;
  readonly warnings: readonly Warning[];
}

interface Opened extends Pick<ProfileResult, "mode" | "warnings"> {
  readonly subject: Subject;
  /** Those read besides the source. */
  readonly files: readonly string[];
}

/** Times each instruction of a config's training step, or of a model's prediction. */
export async function profile(request: ProfileRequest): Promise<ProfileResult> {
  const { source, signal, trace, warmup = DEFAULT_WARMUP, repeats = DEFAULT_REPEATS } = request;
  checkCount("--batch-size", request.batchSize ?? 1, 1, LARGEST_BATCH);
  checkCount("--warmup", warmup, 0, MOST_ROUNDS);
  checkCount("--repeats", repeats, 1, MOST_ROUNDS);
  if (trace === "-") {
    throw new UserError({
      code: "bad-output",
      message: "a trace cannot go to standard output, which carries the report",
      hint: "Give --trace a file name, such as trace.json.",
    });
  }

  const open = /\.zip$/i.test(source) ? openPrediction : openTraining;
  const { mode, subject, files, warnings } = await open(request);
  if (trace !== undefined) {
    await refuseToReplaceInputs(trace, [source, ...files], "--trace");
    await checkWritable(trace);
  }
  const { isa, defaultThreads } = engineInfo();
  const threads = request.threads ?? defaultThreads;
  const measurement = await measure(subject, { threads, warmup, repeats, signal });
  if (trace !== undefined) {
    await writeFileAtomically(trace, chromeTrace(measurement));
  }

  return {
    source,
    mode,
    batchSize: subject.batchSize,
    threads,
    manyThreads: MANY_THREADS,
    isa,
    warmup,
    repeats,
    memoryBytes: subject.memoryBytes,
    ...summarise(measurement),
    trace: trace ?? null,
    warnings,
  };
}

async function openPrediction(request: ProfileRequest): Promise<Opened> {
  const idle = EXPERIMENT_FLAGS.find((flag) => request[flag] !== undefined);
  if (idle !== undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: request.source },
      message: `--${idle} has no effect on a trained model`,
      hint: "Leave it out, or profile the config instead.",
    });
  }
  const { saved, model } = await openModel(request.source, { threads: request.threads });
  requireGraph(saved);
  return {
    mode: "prediction",
    subject: model.tensors
      ? tensorSubject(model.tensors.runner, request)
      : predictionSubject(saved, {
          ...request,
          batchSize: request.batchSize ?? model.batchSize,
        }),
    files: [],
    warnings: [],
  };
}

async function openTraining(request: ProfileRequest): Promise<Opened> {
  const prepared = await prepareExperiment(await readExperiment(request), request);
  const subject = await prepared.firstStep(request);
  return { mode: "training", subject, files: prepared.files, warnings: prepared.summary.warnings };
}

function checkCount(flag: string, count: number, least: number, most: number): void {
  if (!Number.isInteger(count) || count < least || count > most) {
    throw new UserError({
      code: "bad-usage",
      message: `${flag} cannot be ${count}`,
      hint: `Give a whole number from ${least} to ${most}.`,
    });
  }
}
