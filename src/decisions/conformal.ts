// Split-conformal intervals: one margin, from the errors on examples that were not trained on.

import { itemAt } from "../support/lists.js";
import { clamp } from "../support/numbers.js";

/** Keeps a product such as 0.9 × 10 from rounding up past a whole number. */
const ROUNDING = 1e-9;

/** With fewer examples, even the largest error does not promise this level. */
export function fewestExamplesFor(level: number): number {
  return Math.max(1, Math.ceil(level / (1 - level) - ROUNDING));
}

/** A new example like these has an error within the margin with a chance of at least `level`. */
export function conformalMargin(
  level: number,
  truth: Float64Array,
  predictions: Float64Array,
): number {
  const errors = truth.map((actual, row) => Math.abs(actual - itemAt(predictions, row))).sort();
  const rank = Math.ceil((errors.length + 1) * level - ROUNDING);
  return itemAt(errors, clamp(rank, 1, errors.length) - 1);
}
