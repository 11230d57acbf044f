import { itemAt } from "../support/lists.js";

/** The search covers temperatures from 1 / LIMIT to LIMIT. */
const LIMIT = 1000;
const HALVINGS = 40;

/** Writes the softmax of `scale` × `scores` into `into`. */
export function scaledSoftmax(scores: Float64Array, scale: number, into: Float64Array): void {
  let largest = Number.NEGATIVE_INFINITY;
  for (const score of scores) {
    largest = Math.max(largest, score);
  }
  let total = 0;
  for (let index = 0; index < scores.length; index++) {
    const weight = Math.exp(scale * ((scores[index] ?? 0) - largest));
    into[index] = weight;
    total += weight;
  }
  for (let index = 0; index < scores.length; index++) {
    into[index] = (into[index] ?? 0) / total;
  }
}

/**
 * The divisor of `scores`, [rows, classes], that gives the least log loss. Undefined if every row
 * is right, since the loss then falls without end as the probabilities go to 0 and 1.
 */
export function fitTemperature(scores: Float64Array, truth: ArrayLike<number>): number | undefined {
  const width = scores.length / truth.length;
  const rowAt = (row: number): Float64Array => scores.subarray(row * width, (row + 1) * width);
  const trueScores = Float64Array.from(truth, (actual, row) => itemAt(rowAt(row), actual));
  if (trueScores.every((own, row) => rowAt(row).every((score) => score <= own))) {
    return undefined;
  }

  const probabilities = new Float64Array(width);
  const slopeOfLoss = (scale: number): number => {
    let slope = 0;
    for (const [row, trueScore] of trueScores.entries()) {
      const ofRow = rowAt(row);
      scaledSoftmax(ofRow, scale, probabilities);
      for (let index = 0; index < width; index++) {
        slope += (probabilities[index] ?? 0) * ((ofRow[index] ?? 0) - trueScore);
      }
    }
    return slope;
  };
  // The loss is convex in the scale, so its slope changes sign once.
  let [low, high] = [1 / LIMIT, LIMIT];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = Math.sqrt(low * high);
    [low, high] = slopeOfLoss(middle) > 0 ? [low, middle] : [middle, high];
  }
  return 1 / Math.sqrt(low * high);
}
