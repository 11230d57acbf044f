import { itemAt, range } from "../support/lists.js";
import { sum } from "./arithmetic.js";
import { likeliestClass } from "./classification.js";
import type { Answers } from "./outcomes.js";

export const RELIABILITY_BINS = 10;

/** The rows whose probability lies in one tenth of 0 to 1. Without rows, the means are NaN. */
export interface ReliabilityBin {
  readonly rows: number;
  readonly meanProbability: number;
  /** How often it came true. */
  readonly observed: number;
}

/**
 * How often a stated probability comes true: that of the class at `classIndex`, or with null that
 * of each row's likeliest class. A bin holds its upper edge, as in scikit-learn.
 */
export function reliabilityBins(answers: Answers, classIndex: number | null): ReliabilityBin[] {
  const { truth, outputs } = answers;
  const classCount = outputs.length / truth.length;
  const totals = range(RELIABILITY_BINS).map(() => ({ rows: 0, probability: 0, hits: 0 }));
  for (const [row, actual] of truth.entries()) {
    const stated = classIndex ?? likeliestClass(outputs, row, classCount);
    const probability = itemAt(outputs, row * classCount + stated);
    const bin = Math.ceil(probability * RELIABILITY_BINS) - 1;
    const total = itemAt(totals, Math.min(Math.max(bin, 0), RELIABILITY_BINS - 1));
    total.rows += 1;
    total.probability += probability;
    total.hits += actual === stated ? 1 : 0;
  }
  return totals.map(({ rows, probability, hits }) => {
    return { rows, meanProbability: probability / rows, observed: hits / rows };
  });
}

/** The expected calibration error: the bins' gaps, weighted by their rows. */
export function calibrationError(bins: readonly ReliabilityBin[]): number {
  const filled = bins.filter(({ rows }) => rows > 0);
  const gaps = filled.map((bin) => bin.rows * Math.abs(bin.observed - bin.meanProbability));
  return sum(gaps) / sum(filled.map(({ rows }) => rows));
}
