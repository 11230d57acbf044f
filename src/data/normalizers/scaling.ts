// A normalizer fitted to one column, as a model stores it.

import * as z from "zod";
import { type Place, UserError } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import type { NumberSummary } from "../summaries/number-summary.js";
import { normalizers } from "./index.js";
import type { LinearScaling } from "./normalizer.js";

export const storedScaling = z.strictObject({
  normalizer: z.string(),
  options: z.unknown(),
  state: z.unknown(),
});

export type StoredScaling = z.infer<typeof storedScaling>;

export interface Scaling {
  readonly linear?: LinearScaling | undefined;
  apply(value: number): number;
  revert(scaled: number): number;
}

export function fitScaling(
  choice: Choice | string,
  summary: NumberSummary,
  at: Place,
): StoredScaling {
  const { entry, options } = normalizers.resolve(choice);
  const state = entry.fit(summary, options);
  if (!entry.state.safeParse(state).success) {
    throw new UserError({
      code: "number-too-large",
      at,
      message: "its numbers are too extreme to scale",
      hint: "Correct them, or remove the column with removeColumns.",
    });
  }
  return { normalizer: entry.name, options, state };
}

export function loadScaling(stored: StoredScaling): Scaling {
  const entry = normalizers.get(stored.normalizer);
  // Compiling a validator takes longer than these few uses of it.
  const options = entry.options.parse(stored.options, { jitless: true });
  const state = entry.state.parse(stored.state, { jitless: true });
  return {
    linear: entry.linear?.(state),
    apply: (value) => entry.apply(value, state, options),
    revert: (scaled) => entry.revert(scaled, state, options),
  };
}
