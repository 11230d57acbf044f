// Losses in which each element answers a question of its own.

import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, maximum, multiply, multiplyAdd, negate, subtract } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { log, power, sigmoid } from "../../ops/functions.js";
import { softplus } from "../activations.js";
import { defineFormulaLoss, onPredictions, onSigmoids, PROBABILITIES } from "./readouts.js";

/** labels · ifYes + (1 − labels) · ifNo */
function blend(labels: Tensor, ifYes: Tensor | number, ifNo: Tensor | number): Tensor {
  return multiplyAdd(labels, ifYes, multiply(subtract(1, labels), ifNo));
}

function entropyOfLogits(logits: Tensor, labels: Tensor, positiveWeight = 1): Tensor {
  return blend(labels, multiply(softplus(negate(logits)), positiveWeight), softplus(logits));
}

export const sigmoidCrossEntropy = defineFormulaLoss({
  name: "sigmoidCrossEntropy",
  description: "The cross-entropy between each logit's sigmoid and its label.",
  options: z.strictObject({
    labelSmoothing: z
      .number()
      .min(0)
      .lt(1)
      .default(0)
      .describe("The share of each label that is replaced by ½."),
  }),
  readout: onSigmoids,
  formula: (logits, labels, { labelSmoothing }) =>
    entropyOfLogits(logits, multiplyAdd(labels, 1 - labelSmoothing, labelSmoothing / 2)),
});

export const binaryCrossEntropy = defineFormulaLoss({
  name: "binaryCrossEntropy",
  description: "For two classes: one sigmoid unit gives the probability of the second.",
  options: noOptions,
  readout: {
    ...onSigmoids,
    rawValues: undefined,
    units: (target) => (target.kind === "classes" && target.classes.length === 2 ? 1 : undefined),
  },
  formula: (logits, labels) => entropyOfLogits(logits, labels),
});

export const weightedCrossEntropyWithLogits = defineFormulaLoss({
  name: "weightedCrossEntropyWithLogits",
  description: "Sigmoid cross-entropy in which a missed yes costs more, or less, than a missed no.",
  options: z.strictObject({
    positiveWeight: z.number().positive().default(1).describe("How much a yes counts."),
  }),
  readout: onSigmoids,
  formula: (logits, labels, { positiveWeight }) => entropyOfLogits(logits, labels, positiveWeight),
});

// At 0, a power below 1 has an infinite slope.
const LEAST_MISS = 1e-20;

export const focal = defineFormulaLoss({
  name: "focal",
  description: "Sigmoid cross-entropy in which answers that are nearly right count for little.",
  options: z.strictObject({
    gamma: z
      .number()
      .nonnegative()
      .default(2)
      .describe("Each term is scaled by the probability of the wrong answer, to this power."),
    alpha: z
      .number()
      .positive()
      .lt(1)
      .optional()
      .describe("If given, a yes counts alpha and a no 1 − alpha."),
  }),
  readout: onSigmoids,
  formula(logits, labels, { gamma, alpha }) {
    const miss = blend(labels, sigmoid(negate(logits)), sigmoid(logits));
    const terms = multiply(
      power(maximum(miss, LEAST_MISS), gamma),
      entropyOfLogits(logits, labels),
    );
    return alpha === undefined ? terms : multiply(terms, blend(labels, alpha, 1 - alpha));
  },
});

export const logLoss = defineFormulaLoss({
  name: "logLoss",
  description: "The cross-entropy between each probability and its label.",
  options: z.strictObject({
    epsilon: z.number().min(1e-30).default(1e-7).describe("Added before taking logarithms."),
  }),
  readout: { ...onPredictions(sigmoid), rawValues: PROBABILITIES },
  formula(probabilities, labels, { epsilon }) {
    const logOfYes = log(add(probabilities, epsilon));
    const logOfNo = log(add(subtract(1, probabilities), epsilon));
    return negate(blend(labels, logOfYes, logOfNo));
  },
});
