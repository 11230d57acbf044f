// Losses in which each row of logits is one distribution over the last axis.

import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { multiply, multiplyAdd, negate, subtract } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { log, sigmoid } from "../../ops/functions.js";
import { zerosLike } from "../../ops/leaves.js";
import { equal, where } from "../../ops/logic.js";
import { mean, sum } from "../../ops/reductions.js";
import { concat } from "../../ops/slicing.js";
import { softmaxCrossEntropy as entropyByIndex, logSoftmax, softmax } from "../../ops/softmax.js";
import {
  defineFormulaLoss,
  denseLabels,
  onClassScores,
  PROBABILITIES,
  type Readout,
  widthOf,
} from "./readouts.js";

/** A class without weight adds nothing, even if its logit is −∞. */
function expectation(labels: Tensor, values: Tensor): Tensor {
  return sum(multiply(labels, where(equal(labels, 0), 0, values)), { axes: -1 });
}

export const crossEntropy = defineFormulaLoss({
  name: "crossEntropy",
  description:
    "Softmax over one unit per class, and minus the log of the true class's probability.",
  options: noOptions,
  takesIndices: true,
  readout: { ...onClassScores, operands: ({ raw, labels }) => [raw, labels] },
  formula: (logits, labels) => entropyByIndex(logits, labels),
});

export const sparseSoftmaxCrossEntropy = {
  ...crossEntropy,
  name: "sparseSoftmaxCrossEntropy",
  description: "Another name for crossEntropy, whose labels are class indices.",
};

export const softmaxCrossEntropy = defineFormulaLoss({
  name: "softmaxCrossEntropy",
  description: "The cross-entropy between each row's softmax and its label, a distribution.",
  options: z.strictObject({
    labelSmoothing: z
      .number()
      .min(0)
      .lt(1)
      .default(0)
      .describe("The share of each label that is spread evenly over the classes."),
  }),
  readout: onClassScores,
  formula(logits, labels, { labelSmoothing }) {
    const surprises = negate(logSoftmax(logits));
    const plain = expectation(labels, surprises);
    if (labelSmoothing === 0) {
      return plain;
    }
    const even = multiply(mean(surprises, { axes: -1 }), labelSmoothing);
    return multiplyAdd(plain, 1 - labelSmoothing, even);
  },
});

/** Classes, or one value that is the probability of a yes. */
const onDistributions: Readout = {
  rawValues: PROBABILITIES,
  units: (target) => (target.kind === "classes" || target.size === 1 ? widthOf(target) : undefined),
  predict: (raw, target) => (target.kind === "classes" ? softmax(raw) : sigmoid(raw)),
  operands(inputs) {
    const { raw, labels, target } = inputs;
    if (target.kind === "classes") {
      return [raw, denseLabels(inputs)];
    }
    return [concat([zerosLike(raw), raw], 1), concat([subtract(1, labels), labels], 1)];
  },
};

export const klDivergence = defineFormulaLoss({
  name: "klDivergence",
  description: "The Kullback–Leibler divergence of each row's softmax from its label.",
  options: noOptions,
  readout: onDistributions,
  formula(logits, labels) {
    const logOfLabels = log(where(equal(labels, 0), 1, labels));
    return expectation(labels, subtract(logOfLabels, logSoftmax(logits)));
  },
});
