// Runs that only measure an experiment. They never see its test rows, and their models are dropped.

import type { Override } from "../config/overrides.js";
import { experimentSchema } from "../config/schema.js";
import type { ScoredRows } from "../data/splits/request.js";
import { meanOfDefined, sum } from "../metrics/arithmetic.js";
import type { Metrics } from "../metrics/names.js";
import type { Experiment } from "./experiment.js";

/** The same experiment, to be scored on other rows than its test rows. */
export function rehearsalOf(experiment: Experiment, scoreOn: ScoredRows): Experiment {
  const test = ["data", "test"];
  const changes = experiment.source.isWritten(test) ? [{ at: {}, path: test, value: null }] : [];
  return {
    ...withoutRejectsFile(experiment, changes),
    scoreOn,
    hasFolds: scoreOn !== "validation",
  };
}

/** The rejects file belongs to the run whose model is kept. */
export function withoutRejectsFile(
  experiment: Experiment,
  others: readonly Override[] = [],
): Experiment {
  const { source: whole, plugins, trainer } = experiment;
  const changes = [...others];
  if (whole.isWritten(["data", "rejects"])) {
    changes.push({ at: {}, path: ["data", "rejects"], value: null });
    changes.push({ at: {}, path: ["data", "onBadRow"], value: "skip" });
  }
  const source = whole.with(changes);
  const config = plugins.within(() => source.parse(experimentSchema(trainer)));
  return { ...experiment, source, config };
}

/** Each metric's mean over the folds in which it is defined. */
export function meanMetrics(folds: readonly Metrics[]): Metrics {
  return summariseEach(folds, meanOfDefined);
}

/** Each metric's sample standard deviation over the folds in which it is defined. */
export function metricDeviations(folds: readonly Metrics[]): Metrics {
  return summariseEach(folds, (values) => {
    if (values.length < 2) {
      return null;
    }
    const mean = sum(values) / values.length;
    return Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
  });
}

function summariseEach(
  folds: readonly Metrics[],
  summarise: (values: readonly number[]) => number | null,
): Metrics {
  const names = [...new Set(folds.flatMap((metrics) => Object.keys(metrics)))];
  const valuesOf = (name: string): number[] => folds.flatMap((metrics) => metrics[name] ?? []);
  return Object.fromEntries(names.map((name) => [name, summarise(valuesOf(name))]));
}
