// What a run that learns from episodes has in place of epochs.

import * as z from "zod";

const policyCheck = z.object({
  step: z.int(),
  /** The training episodes finished by then. */
  episodes: z.int(),
  /** The greedy policy's mean return. Every check plays the same seeds. */
  meanReturn: z.number(),
  /** The same over more seeds, if the policy came near the best. */
  confirmedReturn: z.number().optional(),
  /** The mean of the latest training episodes, which explore. */
  trainingReturn: z.number().optional(),
  /** The agent's own, such as `loss` and `epsilon`. */
  figures: z.record(z.string(), z.number()),
});

/** All that a checkpoint holds of such a run, bar its arrays. */
export const playLog = z.object({
  episodes: z.int(),
  recentReturns: z.array(z.number()).readonly(),
  checks: z.array(policyCheck).readonly(),
});

export type PolicyCheck = z.output<typeof policyCheck>;
export type PlayLog = z.output<typeof playLog>;

export interface PlayProgress extends Pick<PolicyCheck, "episodes" | "trainingReturn" | "figures"> {
  readonly checks: readonly PolicyCheck[];
}

export interface PlayRecord {
  /** The training episodes that were finished. */
  readonly episodes: number;
  /** The steps of the optimizer. */
  readonly updates: number;
  /** The step whose policy was kept. */
  readonly bestStep: number;
  readonly checks: readonly PolicyCheck[];
}
