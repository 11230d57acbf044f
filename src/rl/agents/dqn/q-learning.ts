// The heads and the loss of DQN.

import { BATCH } from "../../../graph/dims.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, clip, multiply, multiplyAdd, subtract } from "../../../ops/arithmetic.js";
import { oneHot } from "../../../ops/gather.js";
import { placeholder } from "../../../ops/leaves.js";
import { stopGradient } from "../../../ops/logic.js";
import { argmax } from "../../../ops/ordering.js";
import { max, mean, sum } from "../../../ops/reductions.js";
import type { Spaces } from "../../environments/environment.js";
import type { PolicyLearner } from "../../learner.js";
import type { Objective } from "../../learning-program.js";
import { denseHead, type Heads, observationBatch, type Tower } from "../../policy-network.js";
import { SCORES } from "../../policy-ports.js";
import type { DqnOptions } from "./options.js";
import type { ReplayBatch } from "./replay.js";

const ACTIONS = "replay:actions";
const RETURNS = "replay:returns";
const DISCOUNTS = "replay:discounts";
const LATER = "replay:later";

export function qTower(actions: number, duelling: boolean): Tower {
  return {
    heads(scope, features) {
      if (!duelling) {
        return { [SCORES]: denseHead(scope, "q", features, actions) };
      }
      const advantages = denseHead(scope, "advantage", features, actions);
      const centred = subtract(advantages, mean(advantages, { axes: 1, keepDims: true }));
      return { [SCORES]: add(denseHead(scope, "value", features, 1), centred) };
    },
  };
}

export function scoresOf(heads: Heads): Tensor {
  return heads[SCORES] as Tensor;
}

export function qObjective(spaces: Spaces, { double, errorClamp }: DqnOptions): Objective {
  return (heads, { online, target }) => {
    const later = observationBatch(spaces, LATER);
    const laterScores = scoresOf(target(later));
    const laterValue = double
      ? scoreOfAction(laterScores, argmax(scoresOf(online(later)), 1))
      : max(laterScores, { axes: 1 });
    const discounts = placeholder(DISCOUNTS, [BATCH]);
    const wanted = multiplyAdd(discounts, laterValue, placeholder(RETURNS, [BATCH]));
    const taken = scoreOfAction(scoresOf(heads), placeholder(ACTIONS, [BATCH], "int32"));
    const error = subtract(taken, wanted);
    // With the pull held fixed, this has the value of Huber's loss and the pull as its slope.
    const pull = stopGradient(errorClamp ? clip(error, -errorClamp, errorClamp) : error);
    return { loss: mean(multiply(pull, multiplyAdd(pull, -0.5, error))) };
  };
}

/** The memory that `qObjective` reads. */
export function batchOf(learner: PolicyLearner): ReplayBatch {
  return {
    observations: learner.observations(),
    actions: learner.integers(ACTIONS),
    returns: learner.floats(RETURNS),
    discounts: learner.floats(DISCOUNTS),
    later: learner.observations(LATER),
  };
}

function scoreOfAction(scores: Tensor, actions: Tensor): Tensor {
  return sum(multiply(scores, oneHot(actions, scores.shape[1] as number, scores)), { axes: 1 });
}
