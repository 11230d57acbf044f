// How well probabilities match how often things happen.

import { itemAt } from "../support/lists.js";
import { clamp } from "../support/numbers.js";
import { ratio } from "./arithmetic.js";
import { CALIBRATION_METRICS } from "./names.js";
import { type Answers, type Measure, type Outcomes, pick } from "./outcomes.js";

export const CALIBRATION_BINS = 10;

/** A bin holds its upper edge, as in scikit-learn. */
export function calibrationBin(probability: number): number {
  const bin = Math.ceil(probability * CALIBRATION_BINS) - 1;
  return clamp(bin, 0, CALIBRATION_BINS - 1);
}

/**
 * Of two classes, both metrics describe the positive one's probability. Of more, the Brier score
 * sums over the classes, and the calibration error is that of the likeliest class's probability.
 */
export function calibrationOutcomes(
  { truth, outputs }: Answers,
  classCount: number,
  positive: number,
): Outcomes {
  const squaredErrors = new Float64Array(truth.length);
  const gaps = new Float64Array(truth.length);
  const bins = new Float64Array(truth.length);
  for (const [row, actual] of truth.entries()) {
    const errorOf = (index: number): number =>
      itemAt(outputs, row * classCount + index) - (index === actual ? 1 : 0);
    let judged = classCount === 2 ? positive : 0;
    let total = 0;
    for (let index = 0; index < classCount && classCount > 2; index++) {
      total += errorOf(index) ** 2;
      if (itemAt(outputs, row * classCount + index) > itemAt(outputs, row * classCount + judged)) {
        judged = index;
      }
    }
    squaredErrors[row] = classCount === 2 ? errorOf(judged) ** 2 : total;
    gaps[row] = errorOf(judged);
    bins[row] = calibrationBin(itemAt(outputs, row * classCount + judged));
  }
  return {
    rows: truth.length,
    names: CALIBRATION_METRICS,
    passes: 1,
    measureOn: (positions) =>
      measure(pick(squaredErrors, positions), pick(gaps, positions), pick(bins, positions)),
  };
}

function measure(squaredErrors: Float64Array, gaps: Float64Array, bins: Float64Array): Measure {
  const gapByBin = new Float64Array(CALIBRATION_BINS);
  return (counts) => {
    gapByBin.fill(0);
    let [rows, squaredError] = [0, 0];
    for (let row = 0; row < counts.length; row++) {
      const count = counts[row] ?? 0;
      const bin = bins[row] ?? 0;
      rows += count;
      squaredError += count * (squaredErrors[row] ?? 0);
      gapByBin[bin] = (gapByBin[bin] ?? 0) + count * (gaps[row] ?? 0);
    }
    const totalGap = gapByBin.reduce((total, gap) => total + Math.abs(gap), 0);
    return [ratio(squaredError, rows), ratio(totalGap, rows)];
  };
}
