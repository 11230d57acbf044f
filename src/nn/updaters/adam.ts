import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, divide, maximum, multiplyAdd } from "../../ops/arithmetic.js";
import { sqrt } from "../../ops/functions.js";
import {
  decayOption,
  defineUpdater,
  epsilonOption,
  learningRateOption,
  runningMean,
  runningMeanSquare,
  type UpdaterInputs,
} from "../updater.js";
import { withWeightDecay } from "./weight-decay.js";

export const adamOptions = z.strictObject({
  learningRate: learningRateOption(0.001),
  beta1: decayOption(0.9, "The decay of the mean gradient."),
  beta2: decayOption(0.999, "The decay of the mean squared gradient."),
  epsilon: epsilonOption(1e-8),
});

type Factor = "descent" | "epsilon";

/** 1 − decay^step. Past some step that is exactly 1, and short steps gain by skipping the power. */
function biasCorrection(decay: number, step: number): number {
  const NEGLIGIBLE_EXPONENT = 40;
  return step * (1 - decay) > NEGLIGIBLE_EXPONENT ? 1 : 1 - decay ** step;
}

// Both bias corrections fold into these two, which saves two passes over the parameters.
function correctedFactors(
  step: number,
  learningRate: number,
  { beta1, beta2, epsilon }: z.output<typeof adamOptions>,
): Record<Factor, number> {
  const rootCorrection = Math.sqrt(biasCorrection(beta2, step));
  return {
    descent: (-learningRate * rootCorrection) / biasCorrection(beta1, step),
    epsilon: epsilon * rootCorrection,
  };
}

function descend(
  { parameter, factors }: UpdaterInputs<never, Factor>,
  mean: Tensor,
  meanSquare: Tensor,
): Tensor {
  const direction = divide(mean, add(sqrt(meanSquare), factors.epsilon));
  return multiplyAdd(direction, factors.descent, parameter);
}

export const adam = defineUpdater({
  name: "adam",
  description: "Steps along the mean gradient, scaled by the root of its mean square.",
  options: adamOptions,
  state: ["mean", "meanSquare"],
  factors: correctedFactors,
  update(inputs, { beta1, beta2 }) {
    const mean = runningMean(inputs.state.mean, inputs.gradient, beta1);
    const meanSquare = runningMeanSquare(inputs.state.meanSquare, inputs.gradient, beta2);
    return { parameter: descend(inputs, mean, meanSquare), state: { mean, meanSquare } };
  },
});

export const adamW = defineUpdater({
  ...withWeightDecay(adam),
  name: "adamW",
  description: "Adam with decoupled weight decay.",
  options: adamOptions.extend({
    weightDecay: z
      .number()
      .nonnegative()
      .default(0.01)
      .describe("Each step takes learningRate · weightDecay of each weight away."),
  }),
});

export const amsGrad = defineUpdater({
  name: "amsGrad",
  description: "Adam, scaled by the largest mean square so far.",
  options: adamOptions,
  state: ["mean", "meanSquare", "peak"],
  factors: correctedFactors,
  update(inputs, { beta1, beta2 }) {
    const mean = runningMean(inputs.state.mean, inputs.gradient, beta1);
    const meanSquare = runningMeanSquare(inputs.state.meanSquare, inputs.gradient, beta2);
    const peak = maximum(inputs.state.peak, meanSquare);
    return { parameter: descend(inputs, mean, peak), state: { mean, meanSquare, peak } };
  },
});
