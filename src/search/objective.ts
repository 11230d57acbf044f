import type { SearchOptions } from "../config/search-options.js";
import { isLowerBetter, type Metrics } from "../metrics/names.js";
import { ConfigError, escapeControls, quote } from "../support/errors.js";
import { suggestName } from "../support/suggest.js";

export interface Objective {
  readonly metric: string;
  readonly goal: "minimize" | "maximize";
}

/** Smooth scores come first: they tell apart trials whose accuracy is the same. */
const DEFAULT_METRICS = ["logLoss", "rmse", "auc", "meanScore", "meanReturn"];

/** Which metrics a model has shows only once a trial has been scored. */
export function objectiveFor(
  asked: Pick<SearchOptions, "metric" | "goal">,
  metrics: Metrics,
): Objective {
  const names = Object.keys(metrics);
  const metric = asked.metric ?? DEFAULT_METRICS.find((name) => names.includes(name));
  if (metric === undefined) {
    throw new ConfigError({
      code: "missing-key",
      path: ["search"],
      message: "search.metric is required, because this model has no single natural score",
      hint: `Name one of ${escapeControls(names.join(", "))}.`,
    });
  }
  if (!names.includes(metric)) {
    throw new ConfigError({
      code: "unknown-metric",
      path: ["search", "metric"],
      message: `this model has no metric ${quote(metric)}`,
      hint: suggestName(metric, names),
    });
  }
  return { metric, goal: asked.goal ?? (isLowerBetter(metric) ? "minimize" : "maximize") };
}
