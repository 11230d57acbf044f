import * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import { multiply, multiplyAdd } from "../ops/arithmetic.js";
import type { Definition } from "../support/registry.js";

export interface UpdaterOptions {
  readonly learningRate: number;
}

export interface UpdaterInputs<State extends string, Factor extends string> {
  readonly parameter: Tensor;
  readonly gradient: Tensor;
  /** Each has the parameter's shape, and starts at zero. */
  readonly state: Readonly<Record<State, Tensor>>;
  /** Scalars. */
  readonly factors: Readonly<Record<Factor, Tensor>>;
}

export interface Updated {
  readonly parameter: Tensor;
  /** State that the options leave unused is left out, and takes no memory. */
  readonly state: Readonly<Record<string, Tensor>>;
}

/** An elementwise rule, so that one pass can update all the parameters of a network. */
export interface Updater<
  Options extends UpdaterOptions = UpdaterOptions,
  State extends string = string,
  Factor extends string = string,
> extends Definition<Options> {
  readonly state: readonly State[];
  /**
   * The scalars that change from step to step, worked out in float64. Steps count from 1. Every
   * step must give the same keys in the same order, which is that of their columns in a table.
   */
  factors(step: number, learningRate: number, options: Options): Record<Factor, number>;
  update(inputs: UpdaterInputs<State, Factor>, options: Options): Updated;
}

export function defineUpdater<
  Options extends UpdaterOptions,
  const State extends string,
  Factor extends string,
>(updater: Updater<Options, State, Factor>): Updater<Options, State, Factor> {
  return updater;
}

export function learningRateOption(usual: number): z.ZodDefault<z.ZodNumber> {
  return z.number().positive().default(usual).describe("The size of a step.");
}

/** The share of a running average that each step keeps. */
export function decayOption(usual: number, description: string): z.ZodDefault<z.ZodNumber> {
  return z.number().min(0).lt(1).default(usual).describe(description);
}

export function epsilonOption(usual: number): z.ZodDefault<z.ZodNumber> {
  // Anything much smaller is zero in float32.
  return z.number().min(1e-30).default(usual).describe("Keeps the divisor above 0.");
}

export function runningMean(mean: Tensor, value: Tensor, decay: number): Tensor {
  return multiplyAdd(mean, decay, multiply(value, 1 - decay));
}

export function runningMeanSquare(meanSquare: Tensor, value: Tensor, decay: number): Tensor {
  const kept = multiply(meanSquare, decay);
  return multiplyAdd(multiply(value, 1 - decay), value, kept);
}
