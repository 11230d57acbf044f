// Settles what a config's `search` asks for, before any trial runs.

import { parseAssignment } from "../config/overrides.js";
import { startsWith } from "../config/paths.js";
import type { ConfigRequest } from "../config/request.js";
import type { SearchOptions } from "../config/search-options.js";
import type { ScoredRows } from "../data/splits/request.js";
import { type Experiment, readExperiment } from "../experiment/experiment.js";
import { refuseIdleSparkKeys } from "../experiment/spark-keys.js";
import { ConfigError, quote, UserError } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import { type Sampling, samplingFor } from "./samplers/index.js";
import { SearchSpace, spaceError, type Values } from "./space.js";

/** With no validation share and no folds, trials are scored on the last of so many folds. */
const HOLD_OUT_FOLDS = 5;
/** Each fits something to the validation rows, or keeps anomalies from them, so they cannot score. */
const KEYS_THAT_USE_VALIDATION = [
  "calibration",
  "threshold",
  "labelThresholds",
  "interval",
  "perTarget",
  "anomaly",
];

export interface SearchPlan {
  readonly options: SearchOptions;
  readonly space: SearchSpace;
  readonly sampling: Sampling;
  readonly scoreOn: readonly ScoredRows[];
  /** The config with these values, and with no `search`. */
  configWith(values: Values): ConfigRequest;
}

export function missingSpace(): ConfigError {
  return new ConfigError({
    code: "missing-key",
    path: ["search"],
    message: "search.space is required",
    hint: "Add the keys to search under `search.space`, or pass --set 'search.space={training.batchSize: {choice: [16, 64]}}'.",
  });
}

export async function planSearch(
  experiment: Experiment,
  request: ConfigRequest,
): Promise<SearchPlan> {
  const { source, config } = experiment;
  const options = config.search;
  if (options === undefined) {
    throw missingSpace();
  }
  refuseStandardInput(experiment);
  refuseIdleSparkKeys(experiment, "each trial trains on one machine");
  const space = new SearchSpace(options.space, source.valueAt([]));
  refuseOutrankedFlags(space, request.set ?? []);
  const plan: SearchPlan = {
    options,
    space,
    sampling: samplingFor(options, space.axes, config.seed),
    scoreOn: scoredRows(experiment, options, space),
    configWith: (values) => ({
      ...request,
      set: [...(request.set ?? []), "search=null", ...space.assignments(values)],
    }),
  };
  await refuseHopelessKeys(plan);
  return plan;
}

function scoredRows(
  { source }: Experiment,
  { folds }: SearchOptions,
  { dimensions }: SearchSpace,
): ScoredRows[] {
  if (folds !== undefined) {
    return range(folds).map((index) => ({ index, count: folds }));
  }
  // A default share would come and go with the keys that trials set.
  const hasValidation = Number(source.valueAt(["data", "split", "validation"])) > 0;
  const isSpent = KEYS_THAT_USE_VALIDATION.some(
    (key) => source.isWritten([key]) || dimensions.some(({ path }) => path[0] === key),
  );
  return [
    hasValidation && !isSpent ? "validation" : { index: HOLD_OUT_FOLDS - 1, count: HOLD_OUT_FOLDS },
  ];
}

function refuseStandardInput({ source }: Experiment): void {
  for (const path of [
    ["data", "path"],
    ["data", "test", "path"],
  ]) {
    if ([source.valueAt(path)].flat().includes("-")) {
      throw new ConfigError({
        code: "bad-config-value",
        path,
        message: "a search reads its data many times, so that cannot be standard input",
        hint: "Save the data in a file.",
      });
    }
  }
}

function refuseOutrankedFlags({ dimensions }: SearchSpace, set: readonly string[]): void {
  for (const { at, path } of set.map(parseAssignment)) {
    const searched = dimensions.find(
      (one) =>
        one.span === undefined && one.path.length === path.length && startsWith(path, one.path),
    );
    if (searched !== undefined) {
      throw new UserError({
        code: "dead-key",
        at,
        message: `this flag has no effect, because ${quote(searched.key)} is searched`,
        hint: "Leave out the flag, or remove the key from search.space.",
      });
    }
  }
}

/** A misspelt key would fail every trial. A single bad value only fails its own. */
async function refuseHopelessKeys({ space, configWith }: SearchPlan): Promise<void> {
  const problemWith = async (values: Values): Promise<UserError | undefined> => {
    try {
      await readExperiment(configWith(values));
      return undefined;
    } catch (error) {
      if (error instanceof UserError) {
        return error;
      }
      throw error;
    }
  };
  // Some keys are valid only together.
  const together = space.valuesAt(space.axes.map((axis) => itemAt(axis.grid(2), 0)));
  if ((await problemWith(together)) === undefined) {
    return;
  }
  for (const { key, axis } of space.dimensions) {
    const alone = axis.grid(3).map((coordinate) => ({ [key]: axis.valueAt(coordinate) }));
    const problems = await Promise.all(alone.map(problemWith));
    const [first] = problems;
    if (first !== undefined && !problems.includes(undefined)) {
      throw spaceError(key, first.reason, first.hint);
    }
  }
}
