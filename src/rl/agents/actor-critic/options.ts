import * as z from "zod";

const MOST_COPIES = 1024;

const share = z.number().min(0).max(1);

interface Usual {
  readonly rolloutSteps: number;
  readonly lambda: number;
  readonly entropyWeight: number;
  readonly normalizeAdvantages: boolean;
}

export interface ActorCriticOptions extends Usual {
  readonly gamma: number;
  readonly rewardScale: number;
  readonly valueWeight: number;
  readonly sharedLayers?: boolean | undefined;
  readonly initialDeviation?: number | undefined;
}

type Keys = { [Key in keyof ActorCriticOptions]-?: z.ZodType<ActorCriticOptions[Key]> };

/** The keys that A2C, A3C and PPO share, with one agent's defaults. */
export function actorCriticKeys(usual: Usual): Keys {
  return {
    rolloutSteps: z
      .int()
      .positive()
      .default(usual.rolloutSteps)
      .describe("The steps that each environment takes before the agent learns from them."),
    gamma: share.default(0.99).describe("A reward counts this much less for each step of delay."),
    lambda: share
      .default(usual.lambda)
      .describe("At 0 an advantage trusts the critic after one step; at 1, only after a rollout."),
    rewardScale: z
      .number()
      .positive()
      .default(1)
      .describe("Multiplies the rewards that it learns from. Reported returns are not scaled."),
    entropyWeight: z
      .number()
      .min(0)
      .default(usual.entropyWeight)
      .describe("Rewards a policy for staying undecided, which keeps it exploring."),
    valueWeight: z
      .number()
      .positive()
      .default(0.5)
      .describe("The weight of the critic's squared error in the loss."),
    normalizeAdvantages: z
      .boolean()
      .default(usual.normalizeAdvantages)
      .describe("Brings each batch's advantages to mean 0 and deviation 1."),
    sharedLayers: z
      .boolean()
      .optional()
      .describe("The critic reads the actor's layers, not a copy. By default, for pictures only."),
    initialDeviation: z
      .number()
      .positive()
      .optional()
      .describe("Of continuous actions, as a share of half their range. By default 0.5."),
  };
}

export function copies(usual: number, description: string): z.ZodType<number> {
  return z.int().positive().max(MOST_COPIES).default(usual).describe(description);
}
