import type { ConfigRequest } from "../config/request.js";
import type { ReadListeners } from "../data/progress.js";
import {
  asPartOf,
  type Experiment,
  prepareExperiment,
  readExperiment,
} from "../experiment/experiment.js";
import { RunWriter } from "../runs/writer.js";
import { configText } from "../search/best-config.js";
import { Journal } from "../search/journal.js";
import type { Objective } from "../search/objective.js";
import { missingSpace, planSearch, type SearchPlan } from "../search/plan.js";
import { recordTrial } from "../search/record.js";
import { Search, type SearchState, type SearchStop } from "../search/search.js";
import type { Values } from "../search/space.js";
import type { TrialOutcome, TrialRunner } from "../search/trial-runner.js";
import { rankTrials, type Trial } from "../search/trials.js";
import { ConfigError, type ConfigPath, UserError, type Warning } from "../support/errors.js";
import { checkWritable, writeFileAtomically } from "../support/files.js";
import { itemAt } from "../support/lists.js";
import { withOutputLock } from "../support/output-lock.js";
import { checkCheckpointFolder } from "./checkpoint-place.js";
import { prepareGate } from "./gates/training.js";
import { refuseToReplaceInputs } from "./output-guard.js";
import { trainUnderLock } from "./train.js";
import { type RunnerRequest, refuseUnsendable, type Searched, withRunner } from "./tune-runner.js";
import type { TrainRequest, TrainResult } from "./types.js";

export type { SearchState, Trial };

export interface TuneRequest
  extends Omit<ConfigRequest, "timeLimit">,
    ReadListeners,
    RunnerRequest,
    Pick<TrainRequest, "onStart" | "onProgress"> {
  /** The best model. Defaults to `NAME-best.zip`. Its config goes beside it, ending in `.yaml`. */
  readonly out?: string;
  /** Replaces `search.trials`. */
  readonly trials?: number;
  /** Replaces `search.timeLimit`. */
  readonly timeLimit?: number;
  /** Keeps the trials that an earlier search for the same `out` has run. */
  readonly resume?: boolean;
  /** The folder in which to record the search. Without it, nothing is recorded. */
  readonly runs?: string;
  /** Called when a trial starts or ends a round. `onStart` and `onProgress` are for the best model. */
  readonly onTrial?: (trial: Trial, state: SearchState) => void;
}

export interface TuneResult extends Objective {
  readonly name: string;
  readonly model: string;
  /** The file from which `train` makes the same model. */
  readonly config: string;
  readonly method: string;
  /** The validation split, one fold held out of the training rows, the mean of several, or a policy's own episodes. */
  readonly scoredOn: "validation" | "holdOut" | "folds" | "episodes";
  readonly stopReason: SearchStop;
  readonly best: Trial;
  /** In the order of their numbers. */
  readonly trials: readonly Trial[];
  /** The trials, or rounds of them, that `resume` did not have to run. */
  readonly reused: number;
  readonly searchSeconds: number;
  /** The best model's: of the test split, else of the validation split, else null. */
  readonly metrics: TrainResult["metrics"];
  readonly training: TrainResult;
  readonly warnings: readonly Warning[];
}

/** What is known before the data is read. */
interface Outline {
  readonly experiment: Experiment;
  readonly plan: SearchPlan;
  readonly files: { readonly model: string; readonly config: string };
}

interface Setup extends Outline {
  readonly journal: Journal;
  /** The keys that name files, whose paths change when the config is written elsewhere. */
  readonly fileKeys: readonly ConfigPath[];
  readonly searched: Searched;
}

const SEARCH_SETTINGS: Record<Exclude<keyof TuneRequest, keyof ConfigRequest | "trials">, true> = {
  out: true,
  parallel: true,
  threads: true,
  resume: true,
  runs: true,
  spark: true,
  memoryLimit: true,
  signal: true,
  onRead: true,
  onStart: true,
  onProgress: true,
  onTrial: true,
};

/** Searches a config's `search.space`, and saves the best config and its model. */
export async function tune(request: TuneRequest): Promise<TuneResult> {
  const outline = await outlineSearch(request);
  return withOutputLock("tune", outline.files.model, async () =>
    searchAndSave(await setUp(outline, request), request),
  );
}

async function searchAndSave(setup: Setup, request: TuneRequest): Promise<TuneResult> {
  const { name } = setup.experiment;
  const facts = { kind: "search", name, source: request.source } as const;
  const run = request.runs === undefined ? undefined : new RunWriter(request.runs, facts);
  try {
    const found = await withRunner(request, setup.searched, (runner) =>
      runSearch(setup, runner, request, run),
    );
    const training = await saveBest(setup, found.best, request);
    const { task, model, weightsSha256, parameters, metrics, evaluation } = training;
    const ofModel = { task, model, weightsSha256, parameters, split: evaluation?.split };
    run?.finish({ ...ofModel, metrics: metrics ?? undefined, stopReason: found.stopReason });
    const warnings = [
      ...setup.journal.warnings,
      ...failureWarnings(found.trials),
      ...training.warnings,
      ...(run?.warnings ?? []),
    ];
    const scoredOn = training.play ? "episodes" : found.scoredOn;
    return { name, ...setup.files, ...found, scoredOn, metrics, training, warnings };
  } catch (error) {
    run?.fail(error, request.signal);
    throw error;
  }
}

async function outlineSearch(request: TuneRequest): Promise<Outline> {
  const config = configOf(request);
  const experiment = await readExperiment(config).catch((error: unknown) => {
    // --trials alone makes a `search`, whose check knows no example of a space.
    const lacksSpace =
      error instanceof ConfigError &&
      error.code === "missing-key" &&
      error.path.join(".") === "search.space";
    throw lacksSpace ? missingSpace() : error;
  });
  const plan = await asPartOf(experiment, () => planSearch(experiment, config));

  const model = request.out ?? `${experiment.name}-best.zip`;
  if (!/.\.zip$/i.test(model)) {
    throw new UserError({
      code: "bad-output",
      at: { file: model },
      message: "the best model's name must end in .zip, since its config is named after it",
      hint: "Give --out a name such as best.zip.",
    });
  }
  const files = { model, config: model.replace(/zip$/i, "yaml") };
  return { experiment, plan, files };
}

/** Loads the data once, so that a fault in it is one error and not many failed trials. */
async function setUp({ experiment, plan, files }: Outline, request: TuneRequest): Promise<Setup> {
  const journalFile = `${files.model}.trials.json`;
  for (const file of [files.model, files.config, journalFile]) {
    await checkWritable(file);
  }
  await checkCheckpointFolder(files.model, experiment);
  const fileKeys: ConfigPath[] = [];
  function onFileKey(key: ConfigPath): void {
    fileKeys.push(key);
    if (request.spark !== undefined) {
      refuseUnsendable(experiment.source, key);
    }
  }
  const { memoryLimit, signal, onRead } = request;
  const prepared = await prepareExperiment(experiment, { memoryLimit, signal, onRead, onFileKey });
  // A misspelt requirement must not cost a whole search.
  prepareGate(experiment, prepared);
  for (const file of Object.values(files)) {
    await refuseToReplaceInputs(file, [request.source, ...prepared.files]);
  }

  const { trials: _trials, timeLimit: _timeLimit, ...search } = plan.options;
  const journal = new Journal(journalFile, {
    dataFingerprint: prepared.identity.dataFingerprint,
    config: { ...prepared.identity.config, search },
  });
  if (request.resume) {
    await journal.resume();
  }
  const searched = {
    config: configOf(request),
    files: [request.source, ...prepared.files],
    dataFingerprint: prepared.identity.dataFingerprint,
    overlap: plan.sampling.overlap,
  };
  return { experiment, plan, journal, files, fileKeys, searched };
}

/** The request without the search's own settings, as plain data that a job can carry. */
function configOf(request: TuneRequest): ConfigRequest {
  const { trials, timeLimit, set = [], ...others } = request;
  const limits = Object.entries({ trials, timeLimit }).flatMap(([key, limit]) =>
    limit === undefined ? [] : [`search.${key}=${limit}`],
  );
  const ofConfig = Object.entries(others).filter(([key]) => !(key in SEARCH_SETTINGS));
  return { ...Object.fromEntries(ofConfig), source: request.source, set: [...set, ...limits] };
}

type Findings = Omit<TuneResult, "name" | "model" | "config" | "metrics" | "training" | "warnings">;

async function runSearch(
  { experiment, plan, journal }: Setup,
  runner: TrialRunner,
  request: TuneRequest,
  run: RunWriter | undefined,
): Promise<Findings> {
  const { options, space, sampling, scoreOn } = plan;
  let reused = 0;
  async function attempt(
    values: Values,
    divisor: number,
    signal: AbortSignal,
  ): Promise<TrialOutcome> {
    const known = journal.find({ values, divisor });
    if (known !== undefined) {
      reused += 1;
      return known;
    }
    const outcome = await runner.run({ config: plan.configWith(values), scoreOn, divisor }, signal);
    await journal.add({ values, divisor }, outcome);
    return outcome;
  }
  const search = new Search({
    options,
    space,
    sampling,
    slots: runner.slots,
    attempt,
    signal: request.signal,
    onTrial(trial, state): void {
      if (run !== undefined) {
        recordTrial(run, trial, state);
      }
      request.onTrial?.(trial, state);
    },
  });

  const started = performance.now();
  await search.run().catch((error: unknown) => {
    throw experiment.source.placed(error);
  });
  const { trials, objective } = search.state;
  const [best] = rankTrials(trials, objective);
  if (best === undefined || objective === null) {
    throw noScore(trials);
  }
  const heldOut = itemAt(scoreOn, 0) === "validation" ? "validation" : "holdOut";
  return {
    method: options.method,
    ...objective,
    scoredOn: scoreOn.length > 1 ? "folds" : heldOut,
    stopReason: search.stopReason,
    best,
    trials,
    reused,
    searchSeconds: (performance.now() - started) / 1000,
  };
}

/** Only now are the test rows scored. */
async function saveBest(
  { plan, files, fileKeys }: Setup,
  best: Trial,
  { threads, memoryLimit, signal, onStart, onProgress }: TuneRequest,
): Promise<TrainResult> {
  const config = plan.configWith(best.values);
  const text = configText(await readExperiment(config), fileKeys, files.config);
  const settings = { threads, memoryLimit, signal, onStart, onProgress };
  const training = await trainUnderLock({ ...config, ...settings, out: files.model });
  await writeFileAtomically(files.config, text);
  return training;
}

function noScore(trials: readonly Trial[]): UserError {
  const { number, error } = trials.find((trial) => trial.error !== null) ?? itemAt(trials, 0);
  return new UserError({
    code: "no-trial-succeeded",
    message: `no trial gave a score; trial ${number} failed with: ${error?.message}`,
    hint: error?.hint ?? "Check search.space.",
  });
}

function failureWarnings(trials: readonly Trial[]): Warning[] {
  const failed = trials.filter(({ error }) => error !== null);
  return failed.slice(0, 1).map(({ number, error }) => ({
    code: "failed-trials",
    message: `${failed.length} of ${trials.length} trials failed; the first was trial ${number}: ${error?.message}`,
  }));
}
