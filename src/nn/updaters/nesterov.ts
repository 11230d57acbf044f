import * as z from "zod";
import { multiplyAdd } from "../../ops/arithmetic.js";
import { decayOption, defineUpdater, learningRateOption } from "../updater.js";

export const nesterov = defineUpdater({
  name: "nesterov",
  description: "Gradient descent with Nesterov momentum.",
  options: z.strictObject({
    learningRate: learningRateOption(0.01),
    momentum: decayOption(0.9, "The share of the velocity that each step keeps."),
  }),
  state: ["velocity"],
  factors: (_, learningRate) => ({ descent: -learningRate }),
  update({ parameter, gradient, state, factors }, { momentum }) {
    const velocity = multiplyAdd(state.velocity, momentum, gradient);
    const lookahead = multiplyAdd(velocity, momentum, gradient);
    return { parameter: multiplyAdd(lookahead, factors.descent, parameter), state: { velocity } };
  },
});
