import * as z from "zod";
import { add, divide, multiply, multiplyAdd } from "../../ops/arithmetic.js";
import { sqrt } from "../../ops/functions.js";
import {
  decayOption,
  defineUpdater,
  epsilonOption,
  learningRateOption,
  runningMeanSquare,
} from "../updater.js";

export const adaDelta = defineUpdater({
  name: "adaDelta",
  description: "Scales the gradient by the size of recent changes over that of recent gradients.",
  options: z.strictObject({
    learningRate: learningRateOption(1),
    rho: decayOption(0.9, "The decay of both mean squares."),
    epsilon: epsilonOption(1e-6),
  }),
  state: ["meanSquare", "meanSquareChange"],
  factors: (_, learningRate) => ({ descent: -learningRate }),
  update({ parameter, gradient, state, factors }, { rho, epsilon }) {
    const meanSquare = runningMeanSquare(state.meanSquare, gradient, rho);
    const usualChange = sqrt(add(state.meanSquareChange, epsilon));
    const change = multiply(divide(usualChange, sqrt(add(meanSquare, epsilon))), gradient);
    const meanSquareChange = runningMeanSquare(state.meanSquareChange, change, rho);
    return {
      parameter: multiplyAdd(change, factors.descent, parameter),
      state: { meanSquare, meanSquareChange },
    };
  },
});
