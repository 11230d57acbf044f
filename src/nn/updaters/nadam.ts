import * as z from "zod";
import { add, divide, multiply, multiplyAdd } from "../../ops/arithmetic.js";
import { sqrt } from "../../ops/functions.js";
import { itemAt } from "../../support/lists.js";
import { defineUpdater, learningRateOption, runningMean, runningMeanSquare } from "../updater.js";
import { adamOptions } from "./adam.js";

const nadamOptions = adamOptions.extend({
  learningRate: learningRateOption(0.002),
  momentumDecay: z
    .number()
    .nonnegative()
    .default(0.004)
    .describe("How fast the momentum rises from half of beta1 to all of it."),
});

type Options = z.output<typeof nadamOptions>;

function momentumAt(step: number, { beta1, momentumDecay }: Options): number {
  return beta1 * (1 - 0.5 * 0.96 ** (step * momentumDecay));
}

// Below this, 1 − product is 1 in float64, so the list of products need not grow.
const NEGLIGIBLE = 1e-17;
const productsByOptions = new WeakMap<Options, number[]>();

/** The product of the momenta of steps 1 to `step`. */
function momentumProduct(step: number, options: Options): number {
  let products = productsByOptions.get(options);
  if (products === undefined) {
    products = [1];
    productsByOptions.set(options, products);
  }
  while (products.length <= step && itemAt(products, -1) > NEGLIGIBLE) {
    products.push(itemAt(products, -1) * momentumAt(products.length, options));
  }
  return products[step] ?? 0;
}

export const nadam = defineUpdater({
  name: "nadam",
  description: "Adam with Nesterov momentum.",
  options: nadamOptions,
  state: ["mean", "meanSquare"],
  factors(step, learningRate, options) {
    const rootCorrection = Math.sqrt(1 - options.beta2 ** step);
    const descent = -learningRate * rootCorrection;
    return {
      ofGradient:
        (descent * (1 - momentumAt(step, options))) / (1 - momentumProduct(step, options)),
      ofMean: (descent * momentumAt(step + 1, options)) / (1 - momentumProduct(step + 1, options)),
      epsilon: options.epsilon * rootCorrection,
    };
  },
  update({ parameter, gradient, state, factors }, { beta1, beta2 }) {
    const mean = runningMean(state.mean, gradient, beta1);
    const meanSquare = runningMeanSquare(state.meanSquare, gradient, beta2);
    const lookahead = multiplyAdd(mean, factors.ofMean, multiply(gradient, factors.ofGradient));
    const change = divide(lookahead, add(sqrt(meanSquare), factors.epsilon));
    return { parameter: add(parameter, change), state: { mean, meanSquare } };
  },
});
