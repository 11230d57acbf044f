import { itemAt, range } from "../support/lists.js";
import { CALIBRATION_BINS, calibrationBin } from "./calibration.js";
import { likeliestClass } from "./classification.js";
import type { Answers } from "./outcomes.js";

/** The rows whose probability lies in one tenth of 0 to 1. Without rows, the means are NaN. */
export interface ReliabilityBin {
  readonly rows: number;
  readonly meanProbability: number;
  /** How often it came true. */
  readonly observed: number;
}

/**
 * How often a stated probability comes true: that of the class at `classIndex`, or with null that
 * of each row's likeliest class.
 */
export function reliabilityBins(answers: Answers, classIndex: number | null): ReliabilityBin[] {
  const { truth, outputs } = answers;
  const classCount = outputs.length / truth.length;
  const totals = range(CALIBRATION_BINS).map(() => ({ rows: 0, probability: 0, hits: 0 }));
  for (const [row, actual] of truth.entries()) {
    const stated = classIndex ?? likeliestClass(outputs, row, classCount);
    const probability = itemAt(outputs, row * classCount + stated);
    const total = itemAt(totals, calibrationBin(probability));
    total.rows += 1;
    total.probability += probability;
    total.hits += actual === stated ? 1 : 0;
  }
  return totals.map(({ rows, probability, hits }) => {
    return { rows, meanProbability: probability / rows, observed: hits / rows };
  });
}
