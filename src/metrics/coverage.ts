import { itemAt } from "../support/lists.js";
import { ratio } from "./arithmetic.js";
import { INTERVAL_METRICS } from "./names.js";
import { type Outcomes, summedOutcomes } from "./outcomes.js";

/** How often the truth lies within its prediction interval, ends included, and how wide that is. */
export function coverageOutcomes(
  truth: Float64Array,
  [lower, upper]: readonly [Float64Array, Float64Array],
): Outcomes {
  const covered = truth.map((actual, row) =>
    itemAt(lower, row) <= actual && actual <= itemAt(upper, row) ? 1 : 0,
  );
  const width = upper.map((end, row) => end - itemAt(lower, row));
  return summedOutcomes({ covered, width }, INTERVAL_METRICS, (totals) => ({
    coverage: ratio(totals.covered, totals.rows),
    intervalWidth: ratio(totals.width, totals.rows),
  }));
}
