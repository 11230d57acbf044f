import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { BOUNDARY } from "../../data/text/vocabulary.js";
import { sum } from "../../metrics/arithmetic.js";
import { logLossOf } from "../../metrics/classification.js";
import { itemAt, valueAt } from "../../support/lists.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import { answer } from "../kinds/running.js";
import { NO_CLASSES } from "../supervised/head.js";
import type { Evaluation, ModelOutline } from "../task.js";
import { NEXT_TOKEN } from "../text/codec.js";
import { likeliestToken, type TokenStep, tokenSteps } from "../text/token-steps.js";

export const METRIC_NAMES = ["logLoss", "perplexity", "accuracy"];

/** Each example's figures, which are means over its `tokens`. */
interface Scored {
  readonly batch: ExampleBatch;
  readonly tokens: Float64Array;
  readonly logLoss: Float64Array;
  readonly accuracy: Float64Array;
}

/** The one way from examples to figures, shared by `predict`, `evaluate` and `train`. */
export function scoreBatch(predictor: Predictor, examples: ExampleBatch, log: DataLog): Scored {
  const { answered: batch, outputs } = answer(predictor, examples, [NEXT_TOKEN], log);
  const texts = tokenSteps(batch, valueAt(batch.truth, NEXT_TOKEN), itemAt(outputs, 0));
  return {
    batch,
    tokens: Float64Array.from(texts, ({ length }) => length),
    logLoss: Float64Array.from(texts, meanLogLoss),
    accuracy: Float64Array.from(texts, (steps) => {
      // The unknown entry is never the guess, so an unknown token is never a hit.
      const hits = steps.filter((step) => likeliestToken(step, BOUNDARY) === step.actual);
      return hits.length / steps.length;
    }),
  };
}

function meanLogLoss(steps: readonly TokenStep[]): number {
  const losses = steps.map(({ actual, probabilities }) => logLossOf(itemAt(probabilities, actual)));
  return sum(losses) / steps.length;
}

/** Every token counts alike, however long its text. */
export class TokenAccumulator {
  #rows = 0;
  #tokens = 0;
  #loss = 0;
  #hits = 0;

  add({ tokens, logLoss, accuracy }: Scored): void {
    for (const [example, count] of tokens.entries()) {
      this.#rows += 1;
      this.#tokens += count;
      this.#loss += count * itemAt(logLoss, example);
      this.#hits += Math.round(count * itemAt(accuracy, example));
    }
  }

  result(): Evaluation {
    const logLoss = this.#loss / this.#tokens;
    const metrics = { logLoss, perplexity: Math.exp(logLoss), accuracy: this.#hits / this.#tokens };
    return { rows: this.#rows, metrics, ...NO_CLASSES };
  }
}

export function outlineOf({ outline }: FittedPipeline): ModelOutline {
  return { target: [], ...outline, classes: null, positiveClass: null };
}
