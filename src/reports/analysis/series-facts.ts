// Lengths and gaps in words, for the terminal and the page alike.

import type { SeriesAnalysis } from "../../data/analysis/types.js";
import { countOf, formatCount, formatShare } from "../numbers.js";

const UNITS = [
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["min", 60_000],
  ["s", 1000],
] as const;

export function seriesFacts(series: SeriesAnalysis): [label: string, value: string][] {
  const { count, lengths, shortest, gaps, clock } = series;
  const steps =
    lengths.min === lengths.max
      ? `${countOf(lengths.min, "step")} each`
      : `${formatCount(lengths.min)} to ${formatCount(lengths.max)} steps, median ${lengths.median}; the shortest is series ${shortest}`;
  const facts: [string, string][] = [
    ["series", formatCount(count)],
    ["lengths", steps],
  ];
  if (gaps === null) {
    return facts;
  }
  const [min, median, max] = [gaps.min, gaps.median, gaps.max].map((gap) => formatGap(gap, clock));
  if (min === max) {
    return [...facts, ["gaps", `${min} between all steps`]];
  }
  const { series: key, from, to, file, line } = gaps.longest;
  return [
    ...facts,
    ["gaps", `${min} to ${max}, median ${median}`],
    ["long gaps", `${formatCount(gaps.long)} (${formatShare(gaps.long, gaps.count)})`],
    ["longest gap", `series ${key}, from ${from} to ${to} (${file}, line ${line})`],
  ];
}

function formatGap(gap: number, clock: SeriesAnalysis["clock"]): string {
  const short = (value: number): string => String(Number(value.toPrecision(4)));
  if (clock === "number") {
    return short(gap);
  }
  const [unit, length] = UNITS.find(([, size]) => gap >= size) ?? ["ms", 1];
  return `${short(gap / length)} ${unit}`;
}
