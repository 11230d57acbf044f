import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { BOUNDARY } from "../../data/text/vocabulary.js";
import { sum } from "../../metrics/arithmetic.js";
import { logLossOf } from "../../metrics/classification.js";
import { NumberList } from "../../metrics/number-list.js";
import { measureAll, type Outcomes, summedOutcomes } from "../../metrics/outcomes.js";
import type { Scorecard } from "../../metrics/scorecard.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { ExampleLedger } from "../kinds/example-ledger.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import { answer } from "../kinds/running.js";
import type { Evaluation, ModelOutline } from "../model.js";
import { NO_CLASSES } from "../supervised/head.js";
import { NEXT_TOKEN } from "../text/codec.js";
import { likeliestToken, type TokenStep, tokenSteps } from "../text/token-steps.js";

export const METRIC_NAMES = ["logLoss", "perplexity", "accuracy"] as const;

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
  readonly #tokens = new NumberList();
  readonly #loss = new NumberList();
  readonly #hits = new NumberList();
  readonly #ledger: ExampleLedger;

  constructor(keep?: readonly string[]) {
    this.#ledger = new ExampleLedger(keep);
  }

  add({ batch, tokens, logLoss, accuracy }: Scored): void {
    this.#ledger.add(batch);
    for (const [example, count] of tokens.entries()) {
      this.#tokens.push(count);
      this.#loss.push(count * itemAt(logLoss, example));
      this.#hits.push(Math.round(count * itemAt(accuracy, example)));
    }
  }

  result(): Evaluation {
    return { rows: this.#tokens.length, metrics: measureAll(this.#outcomes()), ...NO_CLASSES };
  }

  scorecard(): Scorecard {
    return this.#ledger.scorecard(this.#outcomes());
  }

  #outcomes(): Outcomes {
    const columns = {
      tokens: this.#tokens.values,
      loss: this.#loss.values,
      hits: this.#hits.values,
    };
    return summedOutcomes(columns, METRIC_NAMES, ({ tokens, loss, hits }) => {
      const logLoss = loss / tokens;
      return { logLoss, perplexity: Math.exp(logLoss), accuracy: hits / tokens };
    });
  }
}

export function outlineOf({ outline }: FittedPipeline): ModelOutline {
  return { target: [], ...outline, classes: null, positiveClass: null };
}
