import { range } from "../support/lists.js";

const WANTED_INTERVALS = 5;
const ROUND_STEPS = [1, 2, 5, 10];

interface Tick {
  readonly at: number;
  readonly label: string;
}

/** An axis of a line chart. */
export interface Scale {
  readonly title: string;
  readonly from: number;
  readonly to: number;
  readonly ticks: readonly Tick[];
}

/** An axis that holds the values, and has its ends and ticks at round numbers. */
export function roundScale(title: string, values: readonly number[]): Scale {
  const least = values.reduce((left, right) => Math.min(left, right));
  const most = values.reduce((left, right) => Math.max(left, right));
  const rough = (most - least || Math.abs(most) || 1) / WANTED_INTERVALS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * (ROUND_STEPS.find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const intervals = Math.max(Math.ceil(most / step) - first, 1);
  const ticks = range(intervals + 1).map((index) => {
    const at = (first + index) * step;
    return { at, label: String(Number(at.toPrecision(12))) };
  });
  return { title, from: first * step, to: (first + intervals) * step, ticks };
}
