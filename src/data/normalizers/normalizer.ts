import type * as z from "zod";
import type { Definition } from "../../support/registry.js";
import type { NumberSummary } from "../summaries/number-summary.js";

/** Stands for (value - offset) / scale. */
export interface LinearScaling {
  readonly offset: number;
  readonly scale: number;
}

/** Rescales one feature or target at a time, in float64. It never meets a missing value. */
export interface Normalizer<Options = unknown, State = unknown> extends Definition<Options> {
  /** Checks one column's state when a model is loaded. */
  readonly state: z.ZodType<State>;

  fit(summary: NumberSummary, options: Options): State;
  apply(value: number, state: State, options: Options): number;
  /** What `apply` does, if it has this form. A column is then scaled without a call per value. */
  linear?(state: State): LinearScaling;
  /** Takes a prediction back to the target's units. */
  revert(scaled: number, state: State, options: Options): number;
}

export function defineNormalizer<Options, State>(
  normalizer: Normalizer<Options, State>,
): Normalizer<Options, State> {
  return normalizer;
}
