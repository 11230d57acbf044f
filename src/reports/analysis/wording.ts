// How an analysis is put into words, in the terminal and on the page alike.

import type {
  ColumnAnalysis,
  ColumnStatistics,
  Correlations,
  EstimatedFigure,
  Relation,
  RelationMeasure,
  TargetAnalysis,
} from "../../data/analysis/types.js";
import { clamp } from "../../support/numbers.js";
import { formatCount } from "../numbers.js";

const DAY = 86_400_000;
const TIME_UNITS = [
  ["days", DAY],
  ["hours", 3_600_000],
  ["minutes", 60_000],
  ["seconds", 1000],
] as const;

const MEASURE_NAMES: Record<RelationMeasure, string> = {
  pearson: "Pearson's r",
  correlationRatio: "correlation ratio",
  cramersV: "Cramér's V",
};

export const ESTIMATE_NOTE = "~ marks an estimate: the column has too many values to count each.";

export function marked(column: ColumnAnalysis, figure: EstimatedFigure, text: string): string {
  return column.estimated.includes(figure) ? `~${text}` : text;
}

/** Without a repeat, a ranking of values says nothing. */
export function hasRepeats({ topValues }: ColumnAnalysis): boolean {
  return topValues.some(({ count }) => count > 1);
}

export function measureName({ measure }: Relation): string {
  return measure === null ? "none, for free text" : MEASURE_NAMES[measure];
}

export function targetTitle({ name, kind }: TargetAnalysis): string {
  const treatment = { number: "a number", category: "classes", text: "free text" }[kind];
  return `Relation to ${name}, as ${treatment}`;
}

export function formatStrength(value: number | null, decimals = 3): string {
  // Rounded first, so that nothing reads -0.00.
  return value === null ? "n/a" : Number(value.toFixed(decimals)).toFixed(decimals);
}

/** Four significant digits, or more if the column's values differ only beyond those. */
function formatQuantity(value: number, spread: number): string {
  const size = Math.abs(value);
  const sharedDigits = spread > 0 && size > spread ? Math.floor(Math.log10(size / spread)) : 0;
  const digits = clamp(sharedDigits + 3, 4, 15);
  if (size !== 0 && (size < 1e-3 || size >= 1e9)) {
    return Number(value.toPrecision(digits)).toExponential();
  }
  const isWholeEnough = size >= 10 ** (digits - 1);
  const rounded = isWholeEnough ? Math.round(value) : Number(value.toPrecision(digits));
  // A year reads badly with a comma.
  return size >= 10_000 && Number.isInteger(rounded) ? formatCount(rounded) : String(rounded);
}

/** In UTC, and as finely as the column's span calls for. */
function formatTime(milliseconds: number, span: number): string {
  const [date = "", clock = ""] = new Date(milliseconds).toISOString().split("T");
  if (span >= 30 * DAY) {
    return date;
  }
  return `${date} ${clock.slice(0, span > 0 && span < 60_000 ? 12 : 8)}`;
}

function formatTimeSpan(milliseconds: number): string {
  const [unit, length] = TIME_UNITS.find(([, size]) => milliseconds >= 2 * size) ?? ["ms", 1];
  return `${formatQuantity(milliseconds / length, 0)} ${unit}`;
}

/** A value on a column's scale: a number or a time. */
export function formatValue({ type, statistics }: ColumnAnalysis, value: number): string {
  const spread = statistics === null ? 0 : statistics.max - statistics.min;
  return type === "time" ? formatTime(value, spread) : formatQuantity(value, spread);
}

type FigureName = "mean" | "deviation" | "min" | "5%" | "25%" | "median" | "75%" | "95%" | "max";

export function figuresOf(
  column: ColumnAnalysis,
  { mean, deviation, min, max, quantiles }: ColumnStatistics,
): Record<FigureName, string> {
  const exact = (value: number): string => formatValue(column, value);
  const quantile = (value: number): string => marked(column, "quantiles", exact(value));
  const distance = (value: number): string =>
    column.type === "time" ? formatTimeSpan(value) : formatQuantity(value, 0);
  return {
    mean: exact(mean),
    deviation: deviation === null ? "n/a" : distance(deviation),
    min: exact(min),
    "5%": quantile(quantiles.p5),
    "25%": quantile(quantiles.p25),
    median: quantile(quantiles.p50),
    "75%": quantile(quantiles.p75),
    "95%": quantile(quantiles.p95),
    max: exact(max),
  };
}

export interface CorrelatedPair {
  readonly first: string;
  readonly second: string;
  readonly value: number;
  readonly rows: number;
}

export function strongestPairs(correlations: Correlations, limit: number): CorrelatedPair[] {
  const { columns, values, rows } = correlations;
  const pairs = columns.flatMap((first, row) =>
    columns.flatMap((second, column) => {
      const value = column > row ? (values[row]?.[column] ?? null) : null;
      return value === null ? [] : [{ first, second, value, rows: rows[row]?.[column] ?? 0 }];
    }),
  );
  pairs.sort((left, right) => Math.abs(right.value) - Math.abs(left.value));
  return pairs.slice(0, limit);
}
