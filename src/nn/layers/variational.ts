import * as z from "zod";
import { add, clip, multiply, multiplyAdd, square, subtract } from "../../ops/arithmetic.js";
import { exp, expm1 } from "../../ops/functions.js";
import { defineLayer, withPrefix } from "../layer.js";
import { initializerOption, project } from "./dense.js";

/** Beyond it, one outlying example could overflow the variance and end the run. */
const LOG_VARIANCE_LIMIT = 30;

export const variational = defineLayer({
  name: "variational",
  description:
    "Encodes its input as a normal distribution, and adds that one's KL divergence from the standard normal to the loss. Gives a draw in training, and the mean otherwise.",
  options: z.strictObject({
    units: z.int().positive().describe("The size of the code."),
    klWeight: z.number().positive().default(1).describe("How much the divergence counts: β."),
    initializer: initializerOption,
  }),
  build(scope, input, { units, klWeight, initializer }) {
    const mean = project(withPrefix(scope, "mean"), input, units, initializer);
    const unbounded = project(withPrefix(scope, "logVariance"), input, units, initializer);
    const logVariance = clip(unbounded, -LOG_VARIANCE_LIMIT, LOG_VARIANCE_LIMIT);
    const twiceDivergence = add(square(mean), subtract(expm1(logVariance), logVariance));
    scope.addLoss(multiply(twiceDivergence, klWeight / 2));
    if (!scope.training) {
      return mean;
    }
    const deviation = exp(multiply(logVariance, 0.5));
    return multiplyAdd(scope.random("noise", "normal", mean.shape), deviation, mean);
  },
});
