import { range } from "../../../support/lists.js";
import { wholeSeries } from "../select.js";
import type { Series } from "../types.js";

/** For each step, the one `by` steps before it in its own series, or -1. */
export function earlierRows(series: Series, by: number): Int32Array {
  const rows = new Int32Array(series.times.length).fill(-1);
  for (const { start, end } of wholeSeries(series)) {
    for (let row = start + by; row < end; row++) {
      rows[row] = row - by;
    }
  }
  return rows;
}

export function lastRows({ times }: Series, count: number): number[] {
  return range(times.length).slice(-count);
}
