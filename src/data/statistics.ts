import { itemAt } from "../support/lists.js";

export function extremes(values: Float64Array): { least: number; most: number } {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (const value of values) {
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return { least, most };
}

/** The mean and population deviation. The deviation of a constant is given as 1, to divide by. */
export function meanAndScale(values: Float64Array): { mean: number; scale: number } {
  const { least, most } = extremes(values);
  if (least === most) {
    return { mean: least, scale: 1 };
  }
  // Sums are taken relative to the range, so that neither a large offset nor a tiny unit is lost.
  const span = most - least;
  let sum = 0;
  for (const value of values) {
    sum += value - least;
  }
  const mean = least + sum / values.length;
  let squares = 0;
  for (const value of values) {
    const distance = (value - mean) / span;
    squares += distance * distance;
  }
  return { mean, scale: span * Math.sqrt(squares / values.length) };
}

/** The median of the values that are not missing, if any are. */
export function median(values: Float64Array): number | undefined {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  if (sorted.length === 0) {
    return undefined;
  }
  const lower = itemAt(sorted, (sorted.length - 1) >> 1);
  const upper = itemAt(sorted, sorted.length >> 1);
  return lower / 2 + upper / 2;
}
