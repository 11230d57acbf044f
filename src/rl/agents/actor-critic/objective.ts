// The loss of A2C, A3C and PPO.

import type { Tensor } from "../../../graph/tensor.js";
import {
  add,
  clip,
  divide,
  minimum,
  multiply,
  negate,
  square,
  subtract,
} from "../../../ops/arithmetic.js";
import { exp, sqrt } from "../../../ops/functions.js";
import { sizeOf } from "../../../ops/leaves.js";
import { less, where } from "../../../ops/logic.js";
import { mean, variance } from "../../../ops/reductions.js";
import { itemAt } from "../../../support/lists.js";
import type { Distribution } from "./distributions.js";

const SMALLEST_DEVIATION = 1e-8;

export interface ObjectiveOptions {
  readonly entropyWeight: number;
  readonly valueWeight: number;
  readonly normalizeAdvantages: boolean;
  /** PPO's bound on the ratio of new to old probability. Without it, the plain policy gradient. */
  readonly clip?: number | undefined;
}

/** One row for each step, from the time when it was taken. */
export interface Batch {
  readonly actions: Tensor;
  readonly logProbabilities: Tensor;
  readonly advantages: Tensor;
  readonly returns: Tensor;
}

export interface Objective {
  readonly loss: Tensor;
  readonly policyLoss: Tensor;
  readonly valueLoss: Tensor;
  readonly entropy: Tensor;
}

/** `values` is the critic's output, as [batch]. */
export function objective(
  policy: Distribution,
  values: Tensor,
  batch: Batch,
  options: ObjectiveOptions,
): Objective {
  const policyLoss = negate(mean(gains(policy, batch, options)));
  const valueLoss = mean(square(subtract(values, batch.returns)));
  const entropy = policy.meanEntropy();
  const fit = add(policyLoss, multiply(valueLoss, options.valueWeight));
  const loss = subtract(fit, multiply(entropy, options.entropyWeight));
  return { loss, policyLoss, valueLoss, entropy };
}

function gains(policy: Distribution, batch: Batch, options: ObjectiveOptions): Tensor {
  const advantages = options.normalizeAdvantages ? normalize(batch.advantages) : batch.advantages;
  const logProbabilities = policy.logProbabilities(batch.actions);
  if (options.clip === undefined) {
    return multiply(logProbabilities, advantages);
  }
  const ratios = exp(subtract(logProbabilities, batch.logProbabilities));
  const clipped = clip(ratios, 1 - options.clip, 1 + options.clip);
  return minimum(multiply(ratios, advantages), multiply(clipped, advantages));
}

/** A batch of one has no deviation, and is left as it is. */
function normalize(advantages: Tensor): Tensor {
  const deviation = add(sqrt(variance(advantages, { correction: 1 })), SMALLEST_DEVIATION);
  const normalized = divide(subtract(advantages, mean(advantages)), deviation);
  return where(less(1, sizeOf(itemAt(advantages.shape, 0))), normalized, advantages);
}
