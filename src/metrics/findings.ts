// What a gate finds out besides the metrics. These are the shapes in JSON.

import type { Importance } from "./importance.js";
import type { Metrics } from "./names.js";

export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** By metric, or by a class's figure such as `recall[yes]`. Null where there is none. */
export type Intervals = Readonly<Record<string, Interval | null>>;

/** How the intervals were made. */
export interface Bootstrap {
  /** Such as 0.95. */
  readonly confidence: number;
  readonly resamples: number;
  readonly seed: number;
  /** What is drawn as a whole. A block is a run of consecutive forecasts. */
  readonly unit: "episode" | "row" | "series" | "group" | "block";
  /** How many of them the data has. */
  readonly units: number;
}

export interface Slice {
  /** A cell as it was written, a range such as `18 to 32`, `(missing)` or `(other)`. */
  readonly value: string;
  readonly rows: number;
  readonly metrics: Metrics;
  readonly intervals: Intervals;
}

/** The results broken down by one column. */
export interface SlicedColumn {
  readonly column: string;
  readonly slices: readonly Slice[];
}

/** One metric of two models on the same rows. */
export interface MetricComparison {
  readonly metric: string;
  readonly value: number | null;
  readonly baselineValue: number | null;
  /** `value` less `baselineValue`. */
  readonly difference: number | null;
  /** Of the difference. */
  readonly interval: Interval | null;
  /** How often chance alone would make an equally good model look this much worse. */
  readonly pValue: number | null;
  readonly verdict: "better" | "worse" | "withinChance" | "undefined";
}

/** At the top, the metric that decides. */
export interface BaselineComparison extends MetricComparison {
  /** The baseline's zip. */
  readonly model: string;
  /** False if the verdict is `worse` or `undefined`. */
  readonly passed: boolean;
  /** The share of equally good models that fail, such as 0.05. */
  readonly level: number;
  /** Its confidence is 1 − 2 × level, so that `worse` means an interval wholly on the bad side. */
  readonly bootstrap: Bootstrap;
  /** The rows that both models scored. */
  readonly rows: number;
  /** The rows that only one of them scored. */
  readonly unpaired: { readonly model: number; readonly baseline: number };
  /** Every metric that the two share, the deciding one included. */
  readonly comparisons: readonly MetricComparison[];
}

export interface DriftBin {
  /** A category, a range such as `32.5 to 40.5`, `(other)` or `(missing)`. */
  readonly label: string;
  /** Shares of the rows. */
  readonly training: number;
  readonly current: number;
}

export interface ColumnDrift {
  readonly column: string;
  /** The population stability index. */
  readonly psi: number;
  /** The index is above the threshold, and above what chance gives with so few rows. */
  readonly drifted: boolean;
  readonly bins: readonly DriftBin[];
}

/** How far the data is from the training rows. */
export interface Drift {
  /** The largest of any column. */
  readonly psi: number;
  readonly threshold: number;
  /** The furthest first. */
  readonly columns: readonly ColumnDrift[];
}

export interface RequirementResult {
  readonly expression: string;
  readonly value: number | null;
  readonly passed: boolean;
  /** For an expression with `*`: the class or slice that `value` belongs to. */
  readonly worst?: string;
}

export interface Findings {
  /** At the top of a result only. With several targets, names begin with the target's. */
  readonly intervals?: Intervals;
  readonly bootstrap?: Bootstrap;
  /** Only when asked for. */
  readonly slices?: readonly SlicedColumn[];
  readonly baseline?: BaselineComparison;
  readonly importance?: Importance | undefined;
  /** Only for a model that holds statistics of its training columns. */
  readonly drift?: Drift;
}
