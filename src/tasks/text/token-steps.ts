// For a network that gives a probability for each token of the vocabulary at each step.

import { itemAt, range } from "../../support/lists.js";
import type { ExampleBatch } from "../kinds/kind.js";
import { valuesOf } from "../kinds/select.js";

export interface TokenStep {
  /** The index of the token that is there. */
  readonly actual: number;
  readonly probabilities: Float32Array;
}

/** By example. Both lists hold the batch's steps one after another. */
export function tokenSteps(
  batch: ExampleBatch,
  tokens: Float32Array | Float64Array | Uint8Array,
  probabilities: Float32Array,
): TokenStep[][] {
  return range(batch.count).map((example) => {
    const own = valuesOf(tokens, batch, example);
    const ofSteps = valuesOf(probabilities, batch, example);
    return Array.from(own, (actual, step) => {
      return { actual, probabilities: valuesOf(ofSteps, { count: own.length }, step) };
    });
  });
}

/** The likeliest index from `first` on. */
export function likeliestToken({ probabilities }: TokenStep, first: number): number {
  let best = first;
  for (let index = first + 1; index < probabilities.length; index++) {
    if (itemAt(probabilities, index) > itemAt(probabilities, best)) {
      best = index;
    }
  }
  return best;
}
