import * as z from "zod";
import { add, divide, multiply, multiplyAdd } from "../../ops/arithmetic.js";
import { sqrt } from "../../ops/functions.js";
import { decayOption, defineUpdater, learningRateOption } from "../updater.js";

export const adam = defineUpdater({
  name: "adam",
  description: "Steps along the mean gradient, scaled by the root of its mean square.",
  options: z.strictObject({
    learningRate: learningRateOption(0.001),
    beta1: decayOption(0.9, "The decay of the mean gradient."),
    beta2: decayOption(0.999, "The decay of the mean squared gradient."),
    epsilon: z.number().positive().default(1e-8).describe("Added to the root, to keep it above 0."),
  }),
  state: ["mean", "meanSquare"],
  // Both bias corrections fold into these two, which saves two passes over the parameters.
  factors(step, learningRate, { beta1, beta2, epsilon }) {
    const rootCorrection = Math.sqrt(1 - beta2 ** step);
    return {
      descent: (-learningRate * rootCorrection) / (1 - beta1 ** step),
      epsilon: epsilon * rootCorrection,
    };
  },
  update({ parameter, gradient, state, factors }, { beta1, beta2 }) {
    const mean = multiplyAdd(state.mean, beta1, multiply(gradient, 1 - beta1));
    const kept = multiply(state.meanSquare, beta2);
    const meanSquare = multiplyAdd(multiply(gradient, 1 - beta2), gradient, kept);
    const direction = divide(mean, add(sqrt(meanSquare), factors.epsilon));
    return {
      parameter: multiplyAdd(direction, factors.descent, parameter),
      state: { mean, meanSquare },
    };
  },
});
