// Calibrating a probability for each label, apart from the others.

import { applyCurve, type CalibrationMethod, fitCurve, safeLog } from "./curves.js";
import type { Decision, Warn } from "./stored.js";
import { columnOf } from "./tallies.js";

/** The gap below 1 in 32 bits: a probability of exactly 1 lies within it. */
export const SMALLEST_DOUBT = 2 ** -24;

interface Rows {
  readonly labels: readonly string[];
  /** [rows, labels], 0 or 1. */
  readonly answers: Float32Array;
  readonly probabilities: Float32Array;
}

export function fitLabelCalibration(
  method: CalibrationMethod,
  { labels, answers, probabilities }: Rows,
  warn: Warn,
): Decision {
  const curves = labels.map((label, index) => {
    const logOdds = columnOf(probabilities, labels.length, index).map(logOddsOf);
    const question = { label, logOdds, answers: columnOf(answers, labels.length, index) };
    return fitCurve(method, question, warn);
  });
  return { curves };
}

export function calibrateLabels({ curves }: Decision, probabilities: Float32Array): Float32Array {
  if (curves === undefined) {
    return probabilities;
  }
  return probabilities.map((probability, index) => {
    const curve = curves[index % curves.length];
    return curve ? applyCurve(curve, logOddsOf(probability))[1] : probability;
  });
}

function logOddsOf(probability: number): number {
  return safeLog(probability) - Math.log(Math.max(1 - probability, SMALLEST_DOUBT));
}
