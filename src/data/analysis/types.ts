import type { ColumnType } from "../schema/field.js";
import type { Clock } from "../sequences/types.js";

export interface InvalidCell {
  readonly file: string;
  readonly line: number;
  readonly value: string;
  readonly reason: string;
}

export interface TopValue {
  readonly value: string;
  readonly count: number;
}

export interface Histogram {
  /** One more than the counts. A bin holds its lower edge, and the last holds its upper edge too. */
  readonly edges: readonly number[];
  readonly counts: readonly number[];
}

/** Of the valid values. Times are in milliseconds since 1970 UTC. */
export interface ColumnStatistics {
  readonly mean: number;
  /** Of a sample, so null for a single value. */
  readonly deviation: number | null;
  readonly min: number;
  readonly max: number;
  readonly quantiles: Readonly<Record<"p5" | "p25" | "p50" | "p75" | "p95", number>>;
  readonly histogram: Histogram;
}

export type EstimatedFigure = "distinct" | "topValues" | "quantiles";

export interface ColumnAnalysis {
  readonly name: string;
  readonly type: ColumnType;
  /** `valid`, `invalid` and `missing` add up to the rows analysed. */
  readonly valid: number;
  readonly invalid: number;
  readonly missing: number;
  /** The first few. */
  readonly invalidCells: readonly InvalidCell[];
  readonly distinct: number;
  /** The commonest first. */
  readonly topValues: readonly TopValue[];
  /** Null unless the column holds numbers or times, and has a valid one. */
  readonly statistics: ColumnStatistics | null;
  /** The figures that are not exact. */
  readonly estimated: readonly EstimatedFigure[];
}

export interface Correlations {
  readonly measure: "pearson";
  readonly columns: readonly string[];
  /** Each over the rows where both columns are valid. Null if either is constant there. */
  readonly values: readonly (readonly (number | null)[])[];
  /** How many rows those are. */
  readonly rows: readonly (readonly number[])[];
}

export type RelationMeasure = "pearson" | "correlationRatio" | "cramersV";

export interface Relation {
  readonly column: string;
  /** Null for free text, and for too many categories. */
  readonly measure: RelationMeasure | null;
  readonly value: number | null;
  /** The rows measured: those where the column and the target are both valid. */
  readonly rows: number;
}

export interface TargetAnalysis {
  readonly name: string;
  readonly kind: "number" | "category" | "text";
  /** The strongest first. */
  readonly relations: readonly Relation[];
}

export interface Spread {
  readonly min: number;
  readonly median: number;
  readonly max: number;
  readonly histogram: Histogram;
}

/** From each step to the next of its series. In milliseconds, unless the clock is `number`. */
interface Gaps extends Spread {
  readonly count: number;
  /** How many are over one and a half times the median. */
  readonly long: number;
  /** The file and the line are those of the step after it. */
  readonly longest: Readonly<Record<"series" | "from" | "to" | "file", string> & { line: number }>;
}

export interface SeriesAnalysis {
  readonly count: number;
  readonly clock: Clock;
  /** In steps. Rows that share a time count as one. */
  readonly lengths: Spread;
  /** The key of the first series of the least length. */
  readonly shortest: string;
  /** Null if no series has two steps. */
  readonly gaps: Gaps | null;
}

export interface Analysis {
  /** The data as messages name it. */
  readonly source: string;
  /** A rejected row could not be cut into the table's columns. */
  readonly rows: { readonly read: number; readonly analyzed: number; readonly rejected: number };
  readonly columns: readonly ColumnAnalysis[];
  readonly correlations: Correlations;
  readonly targets: readonly TargetAnalysis[];
  /** Only for sequences, whose steps are the rows. */
  readonly series?: SeriesAnalysis;
}
