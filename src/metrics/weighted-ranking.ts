import { firstAtLeast } from "../support/lists.js";
import { ratio } from "./arithmetic.js";
import { countInto } from "./outcomes.js";
import type { RankingAreas } from "./ranking.js";

/** Each score of a positive row has three slots for the rows at it and just below it. */
const [NEGATIVE_BELOW, NEGATIVE_TIED, POSITIVE, SLOTS] = [0, 1, 2, 3];

/** The areas of `rankingAreas` for rows that count any number of times. It sorts only once. */
export function weightedRanking(
  scores: Float64Array,
  isPositive: (row: number) => boolean,
): (counts: Uint8Array) => RankingAreas {
  const sorted = scores.filter((_, row) => isPositive(row)).sort();
  const thresholds = sorted.filter((score, index) => score !== sorted[index - 1]);
  const slots = new Int32Array(scores.length);
  for (let row = 0; row < scores.length; row++) {
    const score = scores[row] ?? 0;
    const rank = firstAtLeast(thresholds, score);
    const ifNegative = thresholds[rank] === score ? NEGATIVE_TIED : NEGATIVE_BELOW;
    slots[row] = SLOTS * rank + (isPositive(row) ? POSITIVE : ifNegative);
  }
  const totals = new Int32Array(SLOTS * (thresholds.length + 1));
  return (counts) => {
    countInto(totals, slots, counts);
    return areasOf(totals);
  };
}

function areasOf(totals: Int32Array): RankingAreas {
  let positives = 0;
  let negatives = 0;
  let pairsOutOfOrder = 0;
  let precisionTotal = 0;
  for (let first = totals.length - SLOTS; first >= 0; first -= SLOTS) {
    const tiedPositives = totals[first + POSITIVE] ?? 0;
    const tiedNegatives = totals[first + NEGATIVE_TIED] ?? 0;
    pairsOutOfOrder += tiedPositives * (negatives + tiedNegatives / 2);
    positives += tiedPositives;
    negatives += tiedNegatives;
    precisionTotal += (tiedPositives * positives) / (positives + negatives || 1);
    negatives += totals[first + NEGATIVE_BELOW] ?? 0;
  }
  const pairs = positives * negatives;
  return { auc: ratio(pairs - pairsOutOfOrder, pairs), auprc: ratio(precisionTotal, positives) };
}
