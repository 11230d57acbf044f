// A policy's distribution over actions. Draws are made in the graph, so they have the same bits
// everywhere and leave no generator to save.

import type { Tensor } from "../../../graph/tensor.js";
import { add, multiply, negate, square, subtract } from "../../../ops/arithmetic.js";
import { exp, log } from "../../../ops/functions.js";
import { oneHot } from "../../../ops/gather.js";
import { cast } from "../../../ops/logic.js";
import { argmax } from "../../../ops/ordering.js";
import { random } from "../../../ops/random.js";
import { mean, sum } from "../../../ops/reductions.js";
import { logSoftmax } from "../../../ops/softmax.js";
import { itemAt } from "../../../support/lists.js";

const HALF_LOG_TWO_PI = 0.5 * Math.log(2 * Math.PI);
const EACH_ROW = { axes: 1 };
const DRAWS = { purpose: "actions", dtype: "float32" } as const;

/** Actions are float32: [batch] for an index, and [batch, actions] for continuous ones. */
export interface Distribution {
  sample(key: Tensor): Tensor;
  /** As [batch]. */
  logProbabilities(actions: Tensor): Tensor;
  meanEntropy(): Tensor;
}

/** `logits` is [batch, actions]. */
export function categorical(logits: Tensor): Distribution {
  const logs = logSoftmax(logits);
  return {
    // The largest logit after adding Gumbel noise is a draw from their softmax.
    sample(key: Tensor): Tensor {
      const uniform = random(key, { ...DRAWS, distribution: "uniform", shape: logits.shape });
      return cast(argmax(subtract(logits, log(negate(log(uniform)))), 1), "float32");
    },
    logProbabilities(actions: Tensor): Tensor {
      const taken = oneHot(cast(actions, "int32"), Number(itemAt(logits.shape, 1)), logits);
      return sum(multiply(taken, logs), EACH_ROW);
    },
    meanEntropy: () => negate(mean(sum(multiply(exp(logs), logs), EACH_ROW))),
  };
}

/** `means` is [batch, actions]. `logDeviations` is [actions], the same for every observation. */
export function gaussian(means: Tensor, logDeviations: Tensor): Distribution {
  return {
    sample(key: Tensor): Tensor {
      const noise = random(key, { ...DRAWS, distribution: "normal", shape: means.shape });
      return add(means, multiply(noise, exp(logDeviations)));
    },
    logProbabilities(actions: Tensor): Tensor {
      const scores = multiply(subtract(actions, means), exp(negate(logDeviations)));
      const logScales = add(logDeviations, HALF_LOG_TWO_PI);
      return sum(subtract(multiply(square(scores), -0.5), logScales), EACH_ROW);
    },
    meanEntropy: () => sum(add(logDeviations, 0.5 + HALF_LOG_TWO_PI)),
  };
}
