// How long series are, and how far apart their steps lie.

import { itemAt } from "../../support/lists.js";
import { wholeSeries } from "../sequences/select.js";
import type { Series } from "../sequences/types.js";
import { originOf } from "../table.js";
import { HistogramCounter } from "./histogram.js";
import type { SeriesAnalysis, Spread } from "./types.js";

/** A gap of this many medians has room for a step that is not there. */
const LONG_GAP = 1.5;

export function analyzeSeries(series: Series): SeriesAnalysis {
  const { keys, times, stamps } = series;
  const lengths: number[] = [];
  const gaps: number[] = [];
  let longest = { gap: 0, series: 0, row: 0 };
  for (const { series: index, start, end } of wholeSeries(series)) {
    const gapsBefore = gaps.length;
    for (let row = start + 1; row < end; row++) {
      const gap = itemAt(times, row) - itemAt(times, row - 1);
      if (gap > 0) {
        gaps.push(gap);
      }
      longest = gap > longest.gap ? { gap, series: index, row } : longest;
    }
    lengths.push(gaps.length - gapsBefore + 1);
  }
  const lengthSpread = spreadOf(lengths);
  const described = {
    count: keys.length,
    clock: series.clock,
    lengths: lengthSpread,
    shortest: itemAt(keys, lengths.indexOf(lengthSpread.min)),
  };
  if (gaps.length === 0) {
    return { ...described, gaps: null };
  }
  const spread = spreadOf(gaps);
  const { row } = longest;
  const place = { series: itemAt(keys, longest.series), ...originOf(series.steps, row) };
  return {
    ...described,
    gaps: {
      ...spread,
      count: gaps.length,
      long: gaps.filter((gap) => gap > LONG_GAP * spread.median).length,
      longest: { ...place, from: itemAt(stamps, row - 1), to: itemAt(stamps, row) },
    },
  };
}

function spreadOf(values: readonly number[]): Spread {
  const sorted = Float64Array.from(values).sort();
  const [min, max] = [itemAt(sorted, 0), itemAt(sorted, -1)];
  const middle = (sorted.length - 1) / 2;
  const median = (itemAt(sorted, Math.floor(middle)) + itemAt(sorted, Math.ceil(middle))) / 2;
  const counter = new HistogramCounter(min, max, sorted.every(Number.isInteger));
  counter.addAll(sorted);
  return { min, median, max, histogram: { edges: counter.edges, counts: counter.counts } };
}
