export interface ImportanceSettings {
  readonly metric: string;
  /** How often each column is shuffled. */
  readonly repeats: number;
  readonly seed: number;
}

export interface ColumnImportance {
  readonly column: string;
  /** How much worse the metric gets when the column is shuffled, over the repeats. */
  readonly mean: number;
  readonly deviation: number;
}

/** Permutation importance. */
export interface Importance extends ImportanceSettings {
  /** The rows that were shuffled: a sample, if there are many. */
  readonly rows: number;
  /** The metric on those rows as they are. */
  readonly score: number;
  /** The most important first. */
  readonly columns: readonly ColumnImportance[];
}
