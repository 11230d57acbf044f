import { centredRanks } from "../../data/analysis/ranks.js";
import { ratio, sum } from "../../metrics/arithmetic.js";
import { itemAt } from "../../support/lists.js";
import { cosine } from "../neighbours.js";
import type { WordVectors } from "../word-vectors.js";
import type { Lookup, RatedPair } from "./questions.js";

export interface PairScores {
  /** Null if the ratings or the cosines do not vary. */
  readonly spearman: number | null;
  readonly pearson: number | null;
  /** A pair with an unknown word is skipped. */
  readonly pairs: { readonly scored: number; readonly skipped: number };
}

export function scorePairs(
  vectors: WordVectors,
  pairs: readonly RatedPair[],
  lookup: Lookup,
): PairScores {
  const scored = pairs.flatMap(({ words, rating }) => {
    const [first, second] = words.map(lookup);
    const isKnown = first !== undefined && second !== undefined;
    return isKnown ? [{ rating, likeness: cosine(vectors.row(first), vectors.row(second)) }] : [];
  });
  const ratings = Float64Array.from(scored, ({ rating }) => rating);
  const cosines = Float64Array.from(scored, ({ likeness }) => likeness);
  const spearman = correlation(centredRanks(ratings), centredRanks(cosines));
  return {
    spearman,
    // Rounding in the mean would let a constant column seem to vary.
    pearson: spearman === null ? null : correlation(centred(ratings), centred(cosines)),
    pairs: { scored: scored.length, skipped: pairs.length - scored.length },
  };
}

function centred(values: Float64Array): Float64Array {
  const mean = sum([...values]) / values.length;
  return values.map((value) => value - mean);
}

/** Of values whose mean is 0. */
function correlation(left: Float64Array, right: Float64Array): number | null {
  const dot = (one: Float64Array, other: Float64Array): number =>
    one.reduce((total, value, place) => total + value * itemAt(other, place), 0);
  return ratio(dot(left, right), Math.sqrt(dot(left, left) * dot(right, right)));
}
