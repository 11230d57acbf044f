export const CLASSIFICATION_METRICS = [
  "accuracy",
  "precision",
  "recall",
  "f1",
  "mcc",
  "logLoss",
  "auc",
  "auprc",
] as const;

export const REGRESSION_METRICS = ["mse", "rmse", "mae", "r2"] as const;

/** Metric values by name. Null marks one that the rows leave undefined. */
export type Metrics<Name extends string = string> = Readonly<Record<Name, number | null>>;
