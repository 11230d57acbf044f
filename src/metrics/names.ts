export const CALIBRATION_METRICS = ["brier", "ece"] as const;

export const CLASSIFICATION_METRICS = [
  "accuracy",
  "precision",
  "recall",
  "f1",
  "mcc",
  "logLoss",
  "auc",
  "auprc",
  ...CALIBRATION_METRICS,
] as const;

export const MULTI_LABEL_METRICS = [
  "subsetAccuracy",
  "hammingLoss",
  "microPrecision",
  "microRecall",
  "microF1",
  "precision",
  "recall",
  "f1",
  "logLoss",
  "auc",
  "auprc",
  ...CALIBRATION_METRICS,
] as const;

const TOP_K = [3, 5];

/** Each top-k accuracy that says something about so many classes. */
export function topKMetrics(classCount: number): { readonly name: string; readonly k: number }[] {
  return TOP_K.filter((k) => k < classCount).map((k) => ({ name: `top${k}Accuracy`, k }));
}

export const SCORE_METRICS = ["meanScore", "anomalyRate"] as const;

/** For an autoencoder that knows which classes are anomalous. */
export const DETECTION_METRICS = ["auc", "auprc", "precision", "recall", "f1"] as const;

export const REGRESSION_METRICS = ["mse", "rmse", "mae", "r2"] as const;

/** For a regression with prediction intervals. */
export const INTERVAL_METRICS = ["coverage", "intervalWidth"] as const;

/** The baseline repeats the last value, and `skill` is the share of its RMSE that a model saves. */
export const FORECAST_METRICS = [
  ...REGRESSION_METRICS,
  "baselineRmse",
  "baselineMae",
  "skill",
] as const;

/** Those that a table shows for each step ahead. */
export const STEP_METRICS = ["rmse", "baselineRmse", "mae", "baselineMae", "skill"] as const;

/** No resample goes beyond these, so they have no interval. */
export const EXTREMES: readonly string[] = ["minReturn", "maxReturn"];

/** Metric values by name. Null marks one that the rows leave undefined. */
export type Metrics<Name extends string = string> = Readonly<Record<Name, number | null>>;

const LOSSES =
  /(^|\.)(logLoss|brier|ece|hammingLoss|intervalWidth|perplexity|mse|rmse|mae|baselineRmse|baselineMae|meanScore|anomalyRate|stdReturn)$/;

/** The name may follow a target's, as in `price.rmse`. */
export function isLowerBetter(metric: string): boolean {
  return LOSSES.test(metric);
}

const COUNTED_FIGURES = ["precision", "recall", "f1"] as const;

/** What each class has of its own. With two classes, the areas are the model's. */
export function classFiguresOf(
  classCount: number,
): readonly ((typeof COUNTED_FIGURES)[number] | "auc" | "auprc")[] {
  return classCount > 2 ? [...COUNTED_FIGURES, "auc", "auprc"] : COUNTED_FIGURES;
}

export function classFigureName(figure: string, label: string): string {
  return `${figure}[${label}]`;
}
