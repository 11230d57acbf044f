import * as z from "zod";
import { add, divide } from "../../ops/arithmetic.js";
import { sqrt } from "../../ops/functions.js";
import {
  decayOption,
  defineUpdater,
  epsilonOption,
  learningRateOption,
  runningMeanSquare,
} from "../updater.js";
import { sgd, sgdOptions } from "./sgd.js";

export const rmsProp = defineUpdater({
  name: "rmsProp",
  description: "Scales the gradient by the root of its recent mean square.",
  options: z.strictObject({
    learningRate: learningRateOption(0.01),
    alpha: decayOption(0.99, "The decay of the mean squared gradient."),
    epsilon: epsilonOption(1e-8),
    momentum: sgdOptions.shape.momentum,
  }),
  state: ["meanSquare", "velocity"],
  factors: (_, learningRate) => ({ descent: -learningRate }),
  update(inputs, options) {
    const meanSquare = runningMeanSquare(inputs.state.meanSquare, inputs.gradient, options.alpha);
    const gradient = divide(inputs.gradient, add(sqrt(meanSquare), options.epsilon));
    const { parameter, state } = sgd.update({ ...inputs, gradient }, options);
    return { parameter, state: { ...state, meanSquare } };
  },
});
