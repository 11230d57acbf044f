import { itemAt } from "../support/lists.js";
import { ratio, sum } from "./arithmetic.js";

/** Row counts: `confusion[actual][predicted]`. */
export type Confusion = readonly (readonly number[])[];

/** One class's share of a confusion matrix. */
export interface ClassCounts {
  readonly correct: number;
  readonly actual: number;
  readonly predicted: number;
}

export function countByClass(confusion: Confusion): ClassCounts[] {
  return confusion.map((row, index) => ({
    correct: itemAt(row, index),
    actual: sum(row),
    predicted: sum(confusion.map((other) => itemAt(other, index))),
  }));
}

/** Matthews' correlation coefficient, for any number of classes. */
export function matthewsCorrelation(counts: readonly ClassCounts[]): number | null {
  const rows = sum(counts.map(({ actual }) => actual));
  const correctRows = sum(counts.map(({ correct }) => correct));
  const byChance = sum(counts.map(({ actual, predicted }) => actual * predicted));
  const actualSpread = rows ** 2 - sum(counts.map(({ actual }) => actual ** 2));
  const predictedSpread = rows ** 2 - sum(counts.map(({ predicted }) => predicted ** 2));
  return ratio(correctRows * rows - byChance, Math.sqrt(actualSpread * predictedSpread));
}
