// What an autoencoder of text gives besides its score.

import { BOUNDARY, FIRST_TOKEN } from "../../data/text/vocabulary.js";
import type { OutputColumn } from "../../data/writers/index.js";
import { ratio } from "../../metrics/arithmetic.js";
import type { Metrics } from "../../metrics/names.js";
import { NumberList } from "../../metrics/number-list.js";
import { measureAll, type Outcomes, summedOutcomes } from "../../metrics/outcomes.js";
import { valueAt } from "../../support/lists.js";
import type { ExampleBatch } from "../kinds/kind.js";
import { type TextCodec, TOKENS } from "../text/codec.js";
import { likeliestToken, tokenSteps } from "../text/token-steps.js";

export const TEXT_COLUMNS = ["reconstruction", "accuracy"];
export const TEXT_METRICS = ["accuracy", "exactMatch"] as const;

export interface ReconstructedText {
  readonly text: string;
  readonly tokens: number;
  /** The tokens that came back in their place. An unknown one never does. */
  readonly hits: number;
}

/** The decoder runs for as many steps as the input has, so it chooses tokens and never the end. */
export function reconstructTexts(
  codec: TextCodec,
  batch: ExampleBatch,
  probabilities: Float32Array,
): ReconstructedText[] {
  const tokens = valueAt(new Map(Object.entries(batch.inputs)), TOKENS);
  return tokenSteps(batch, tokens, probabilities).map((allSteps) => {
    const steps = allSteps.filter(({ actual }) => actual !== BOUNDARY);
    const guesses = steps.map((step) => likeliestToken(step, FIRST_TOKEN));
    const hits = steps.filter(({ actual }, place) => actual === guesses[place]);
    return { text: codec.decode(guesses), tokens: steps.length, hits: hits.length };
  });
}

/** An empty text comes back whole. */
export function textColumns(texts: readonly ReconstructedText[]): OutputColumn[] {
  return [
    texts.map(({ text }) => text),
    Float64Array.from(texts, ({ hits, tokens }) => ratio(hits, tokens) ?? 1),
  ];
}

export class TextAccuracy {
  readonly #tokens = new NumberList();
  readonly #hits = new NumberList();

  add(texts: readonly ReconstructedText[]): void {
    for (const { tokens, hits } of texts) {
      this.#tokens.push(tokens);
      this.#hits.push(hits);
    }
  }

  outcomes(): Outcomes {
    const [tokens, hits] = [this.#tokens.values, this.#hits.values];
    const whole = tokens.map((count, text) => Number(count === hits[text]));
    return summedOutcomes({ tokens, hits, whole }, TEXT_METRICS, (totals) => ({
      accuracy: ratio(totals.hits, totals.tokens),
      exactMatch: ratio(totals.whole, totals.rows),
    }));
  }

  result(): Metrics {
    return measureAll(this.outcomes());
  }
}
