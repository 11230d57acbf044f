import { abs, add, divide, maximum, multiply, multiplyAdd } from "../../ops/arithmetic.js";
import { decayOption, defineUpdater, learningRateOption, runningMean } from "../updater.js";
import { adamOptions } from "./adam.js";

export const adaMax = defineUpdater({
  name: "adaMax",
  description: "Adam, scaled by a fading maximum of the gradient's size.",
  options: adamOptions.extend({
    learningRate: learningRateOption(0.002),
    beta2: decayOption(0.999, "The decay of the largest gradient."),
  }),
  state: ["mean", "peak"],
  factors: (step, learningRate, { beta1 }) => ({ descent: -learningRate / (1 - beta1 ** step) }),
  update({ parameter, gradient, state, factors }, { beta1, beta2, epsilon }) {
    const mean = runningMean(state.mean, gradient, beta1);
    const peak = maximum(multiply(state.peak, beta2), add(abs(gradient), epsilon));
    return {
      parameter: multiplyAdd(divide(mean, peak), factors.descent, parameter),
      state: { mean, peak },
    };
  },
});
