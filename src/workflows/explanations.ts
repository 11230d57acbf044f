// What `evaluate --importance` and `predict --explain` ask of a model.

import type { ImportanceSettings } from "../metrics/importance.js";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { suggestName } from "../support/suggest.js";
import type { Model } from "../tasks/model.js";
import type { EvaluateRequest } from "./types.js";

const DEFAULT_REPEATS = 5;
const MOST_REPEATS = 1000;
const LARGEST_SEED = 2 ** 32 - 1;

/** Both move with every prediction, and any rows define them. */
const DEFAULT_METRIC = /(^|\.)(logLoss|rmse)$/;

/** Undefined unless importance was asked for. */
export function importanceSettings(
  request: EvaluateRequest,
  { metricNames, ranksColumns }: Model,
): ImportanceSettings | undefined {
  const { importanceMetric, importanceRepeats, importanceSeed } = request;
  const isTuned = (importanceMetric ?? importanceRepeats ?? importanceSeed) !== undefined;
  if (!request.importance && !isTuned) {
    return undefined;
  }
  if (!ranksColumns) {
    refuseWithoutColumns("--importance", request.model);
  }
  const usual = metricNames.find((name) => DEFAULT_METRIC.test(name)) ?? itemAt(metricNames, 0);
  const metric = importanceMetric ?? usual;
  if (!metricNames.includes(metric)) {
    throw new UserError({
      code: "unknown-metric",
      message: `--importance-metric: this model has no metric ${quote(metric)}`,
      hint: suggestName(metric, metricNames),
    });
  }
  return {
    metric,
    repeats: within("--importance-repeats", importanceRepeats ?? DEFAULT_REPEATS, 1, MOST_REPEATS),
    seed: within("--importance-seed", importanceSeed ?? 0, 0, LARGEST_SEED),
  };
}

function within(flag: string, value: number, least: number, most: number): number {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new UserError({
      code: "bad-usage",
      message: `${flag} cannot be ${value}`,
      hint: `Give a whole number from ${least} to ${most}.`,
    });
  }
  return value;
}

export function refuseWithoutColumns(flag: string, file: string): never {
  throw new UserError({
    code: "bad-usage",
    at: { file },
    message: `${flag} needs a model that predicts a target from the columns of one table row`,
    hint: "Leave it out. It does not cover images, series, text, forecasts or autoencoders.",
  });
}
