import * as z from "zod";
import { multiplyAdd } from "../../ops/arithmetic.js";
import { defineUpdater, learningRateOption } from "../updater.js";

export const sgd = defineUpdater({
  name: "sgd",
  description: "Plain gradient descent.",
  options: z.strictObject({ learningRate: learningRateOption(0.01) }),
  state: [],
  factors: (_, learningRate) => ({ descent: -learningRate }),
  update: ({ parameter, gradient, factors }) => ({
    parameter: multiplyAdd(gradient, factors.descent, parameter),
    state: {},
  }),
});
