import { multiplyAdd } from "../../ops/arithmetic.js";
import type { Updater, UpdaterOptions } from "../updater.js";

export interface DecayOptions extends UpdaterOptions {
  readonly weightDecay: number;
}

/** The same rule, applied after the parameter has shrunk by learningRate · weightDecay. */
export function withWeightDecay<
  Options extends UpdaterOptions,
  State extends string,
  Factor extends string,
>(
  updater: Updater<Options, State, Factor>,
): Pick<
  Updater<Options & DecayOptions, State, Factor | "shrinkage">,
  "state" | "factors" | "update"
> {
  return {
    state: updater.state,
    factors: (step, learningRate, options) =>
      Object.assign(updater.factors(step, learningRate, options), {
        shrinkage: -learningRate * options.weightDecay,
      }),
    update(inputs, options) {
      // Not parameter · (1 − shrinkage): float32 would round most of a small shrinkage away.
      const parameter = multiplyAdd(inputs.parameter, inputs.factors.shrinkage, inputs.parameter);
      return updater.update({ ...inputs, parameter }, options);
    },
  };
}
