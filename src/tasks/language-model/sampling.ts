import { BOUNDARY, FIRST_TOKEN } from "../../data/text/vocabulary.js";
import { sum } from "../../metrics/arithmetic.js";
import { itemAt, range } from "../../support/lists.js";

export interface Sampling {
  /** 0 always takes the likeliest token. Above 1, unlikely ones gain. */
  readonly temperature: number;
  readonly topK: number | undefined;
  /** Whether the text may end here. */
  readonly mayEnd: boolean;
}

/** Picks an index by a uniform `draw` from [0, 1). It is never the unknown one. */
export function sampleToken(
  probabilities: Float32Array,
  { temperature, topK, mayEnd }: Sampling,
  draw: number,
): number {
  const probabilityOf = (index: number): number => itemAt(probabilities, index);
  const candidates = range(probabilities.length)
    .filter((index) => index >= FIRST_TOKEN || (mayEnd && index === BOUNDARY))
    .sort((left, right) => probabilityOf(right) - probabilityOf(left))
    .slice(0, topK);
  const likeliest = itemAt(candidates, 0);
  const highest = probabilityOf(likeliest);
  if (temperature === 0 || highest === 0) {
    return likeliest;
  }
  // Relative to the highest, so that a low temperature cannot round every weight to zero.
  const weights = candidates.map((index) => (probabilityOf(index) / highest) ** (1 / temperature));
  let left = draw * sum(weights);
  for (const [place, weight] of weights.entries()) {
    left -= weight;
    if (left < 0) {
      return itemAt(candidates, place);
    }
  }
  return likeliest;
}
