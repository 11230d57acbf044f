// The seam between a search and whatever runs its trials. Jobs and outcomes are plain JSON.

import * as z from "zod";
import type { ConfigRequest } from "../config/request.js";
import type { ScoredRows } from "../data/splits/request.js";

export interface TrialJob {
  /** The config, with the trial's values among its `set`. */
  readonly config: ConfigRequest;
  /** It is trained once for each of these, and its metrics are their means. */
  readonly scoreOn: readonly ScoredRows[];
  /** Training stops at the first epoch that reaches 1 / `divisor` of the config's epochs. */
  readonly divisor: number;
}

const measured = z.object({
  metrics: z.record(z.string(), z.number().nullable()),
  /** The most in any fold. */
  epochs: z.number(),
  /** It ended by itself, so a smaller divisor would change nothing. */
  isComplete: z.boolean(),
  seconds: z.number(),
});

const failed = z.object({
  error: z.object({ code: z.string(), message: z.string(), hint: z.string() }),
  seconds: z.number(),
});

export const trialOutcome = z.union([measured, failed]);

export type TrialOutcome = z.output<typeof trialOutcome>;
export type TrialError = z.output<typeof failed>["error"];

export interface TrialRunner {
  /** How many jobs it takes at once. */
  readonly slots: number;
  /** Equal jobs have equal outcomes, but for `seconds`. Rejects if `signal` aborts or the runner fails. */
  run(job: TrialJob, signal: AbortSignal): Promise<TrialOutcome>;
}
