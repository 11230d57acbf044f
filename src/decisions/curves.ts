// Calibrating the probability of one yes-or-no answer.

import { quote } from "../support/errors.js";
import { fitIsotonic, interpolate } from "./isotonic.js";
import type { CALIBRATIONS } from "./options.js";
import { fitPlatt, sigmoid } from "./platt.js";
import type { Curve, Warn } from "./stored.js";
import { hasBothAnswers } from "./tallies.js";
import { fitTemperature } from "./temperature.js";

export type CalibrationMethod = (typeof CALIBRATIONS)[number];

/** The engine rounds anything smaller to 0. */
export const SMALLEST_PROBABILITY = 2 ** -126;

export function safeLog(probability: number): number {
  return Math.log(Math.max(probability, SMALLEST_PROBABILITY));
}

interface Question {
  readonly label: string;
  readonly logOdds: Float64Array;
  /** 0 or 1 for each row. */
  readonly answers: Float64Array;
}

/** Null, with a warning, if the rows cannot settle a curve. */
export function fitCurve(
  method: CalibrationMethod,
  { label, logOdds, answers }: Question,
  warn: Warn,
): Curve | null {
  if (!hasBothAnswers(answers)) {
    const which = answers.includes(1) ? "every" : "no";
    warn(
      "not-calibrated",
      `${which} validation example is ${quote(label)}, so it is not calibrated`,
    );
    return null;
  }
  if (method !== "temperature") {
    return method === "platt" ? fitPlatt(logOdds, answers) : fitIsotonic(logOdds, answers);
  }
  const noAndYes = new Float64Array(2 * logOdds.length);
  for (const [row, score] of logOdds.entries()) {
    noAndYes[2 * row + 1] = score;
  }
  const temperature = fitTemperature(noAndYes, answers);
  if (temperature === undefined) {
    warn(
      "not-calibrated",
      `no validation example is wrong about ${quote(label)}, so it is not calibrated`,
    );
    return null;
  }
  return { temperature };
}

/** The probabilities of no and of yes. Each is computed apart, so that a tiny one is not lost. */
export function applyCurve(curve: Curve | null, logOdds: number): [no: number, yes: number] {
  if (curve !== null && "logOdds" in curve) {
    const yes = interpolate(curve, logOdds);
    return [1 - yes, yes];
  }
  let corrected = logOdds;
  if (curve !== null) {
    corrected =
      "slope" in curve ? curve.slope * logOdds + curve.intercept : logOdds / curve.temperature;
  }
  return [sigmoid(-corrected), sigmoid(corrected)];
}
