import { ratio } from "./arithmetic.js";

/** How well a score puts the rows of one class above all others. */
export interface RankingAreas {
  /** The area under the ROC curve. */
  readonly auc: number | null;
  /** Average precision: the area under the precision-recall steps. */
  readonly auprc: number | null;
}

/**
 * Takes every distinct score as a threshold. Tied rows cross it together, so their order does not
 * matter. Sorts both arrays in place.
 */
export function rankingAreas(positives: Float64Array, negatives: Float64Array): RankingAreas {
  positives.sort();
  negatives.sort();

  let pairsInOrder = 0;
  let precisionTotal = 0;
  let negativesBelow = 0;
  let negativesBelowOrTied = 0;
  let positivesBelow = 0;
  while (positivesBelow < positives.length) {
    const threshold = positives[positivesBelow] ?? 0;
    const tied = skipWhile(positives, positivesBelow + 1, (score) => score === threshold);
    negativesBelow = skipWhile(negatives, negativesBelowOrTied, (score) => score < threshold);
    negativesBelowOrTied = skipWhile(negatives, negativesBelow, (score) => score === threshold);

    const tiedPositives = tied - positivesBelow;
    const truePositives = positives.length - positivesBelow;
    const falsePositives = negatives.length - negativesBelow;
    // A tied pair counts as half in order.
    pairsInOrder += (tiedPositives * (negativesBelow + negativesBelowOrTied)) / 2;
    precisionTotal += (tiedPositives * truePositives) / (truePositives + falsePositives);
    positivesBelow = tied;
  }

  return {
    auc: ratio(pairsInOrder, positives.length * negatives.length),
    auprc: ratio(precisionTotal, positives.length),
  };
}

function skipWhile(scores: Float64Array, start: number, holds: (score: number) => boolean): number {
  let index = start;
  while (index < scores.length && holds(scores[index] ?? 0)) {
    index += 1;
  }
  return index;
}
