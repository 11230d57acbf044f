import type { CrossValidation } from "../../experiment/cross-validation.js";
import type { Metrics } from "../../metrics/names.js";
import { formatCount, formatNumber } from "../numbers.js";
import { numericColumns, type Sheet, user } from "../sheet.js";

/** A row for each metric, with its mean and deviation first, since the folds may be many. */
export function foldSheets(crossValidation: CrossValidation | null | undefined): Sheet[] {
  if (!crossValidation) {
    return [];
  }
  const { folds, mean, deviation } = crossValidation;
  const columns: Metrics[] = [mean, deviation, ...folds.map(({ metrics }) => metrics)];
  const ofMetrics = Object.keys(mean).map((name) => [
    user(name),
    ...columns.map((metrics) => formatNumber(metrics[name] ?? null)),
  ]);
  const counts = ["rows", "", "", ...folds.map(({ rows }) => formatCount(rows.scored))];
  const titles = folds.map(({ fold }) => `fold ${fold}`);
  return [
    {
      title: `Cross-validation in ${folds.length} folds`,
      note: "Each fold has a model of its own. All other figures are those of the saved model.",
      columns: [{ title: "metric" }, ...numericColumns("mean", "sd", ...titles)],
      rows: [...ofMetrics, counts],
    },
  ];
}
