import type * as z from "zod";
import type { Definition } from "../../support/registry.js";

/** Rescales one feature at a time, in float64. It never meets a missing value. */
export interface Normalizer<Options = unknown, State = unknown> extends Definition<Options> {
  /** Checks one feature's state when a model is loaded. */
  readonly state: z.ZodType<State>;
  /** Options to test with, each compared with a golden fixture. */
  readonly examples: readonly Options[];

  fit(values: Float64Array, options: Options): State;
  apply(value: number, state: State, options: Options): number;
}

export function defineNormalizer<Options, State>(
  normalizer: Normalizer<Options, State>,
): Normalizer<Options, State> {
  return normalizer;
}
