import * as z from "zod";
import { multiplyAdd } from "../../ops/arithmetic.js";
import { decayOption, defineUpdater, learningRateOption, type Updated } from "../updater.js";

export const sgdOptions = z.strictObject({
  learningRate: learningRateOption(0.01),
  momentum: decayOption(0, "The share of the velocity that each step keeps."),
});

export const sgd = defineUpdater({
  name: "sgd",
  description: "Gradient descent, plain or with momentum.",
  options: sgdOptions,
  state: ["velocity"],
  factors: (_, learningRate) => ({ descent: -learningRate }),
  update({ parameter, gradient, state, factors }, { momentum }): Updated {
    if (momentum === 0) {
      return { parameter: multiplyAdd(gradient, factors.descent, parameter), state: {} };
    }
    const velocity = multiplyAdd(state.velocity, momentum, gradient);
    return { parameter: multiplyAdd(velocity, factors.descent, parameter), state: { velocity } };
  },
});
