import * as z from "zod";
import { add, divide, multiplyAdd } from "../../ops/arithmetic.js";
import { sqrt } from "../../ops/functions.js";
import { defineUpdater, epsilonOption, learningRateOption } from "../updater.js";

export const adaGrad = defineUpdater({
  name: "adaGrad",
  description: "Scales the gradient by the root of the sum of all its squares so far.",
  options: z.strictObject({
    learningRate: learningRateOption(0.01),
    epsilon: epsilonOption(1e-10),
  }),
  state: ["sumOfSquares"],
  factors: (_, learningRate) => ({ descent: -learningRate }),
  update({ parameter, gradient, state, factors }, { epsilon }) {
    const sumOfSquares = multiplyAdd(gradient, gradient, state.sumOfSquares);
    const direction = divide(gradient, add(sqrt(sumOfSquares), epsilon));
    return {
      parameter: multiplyAdd(direction, factors.descent, parameter),
      state: { sumOfSquares },
    };
  },
});
