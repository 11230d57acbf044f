import * as z from "zod";
import type { AgentDefinition } from "../agent.js";
import { type AsynchronousOptions, startAsynchronous } from "./asynchronous.js";
import { type InStepOptions, startInStep } from "./in-step.js";
import { planActorCritic } from "./network.js";
import { actorCriticKeys, copies } from "./options.js";

const IN_STEP = "The copies of the environment that it plays in step.";
const SHORT_ROLLOUTS = { lambda: 1, normalizeAdvantages: false };
const RMS_PROP = { rmsProp: { learningRate: 0.0007, epsilon: 1e-5 } };

export const a2c: AgentDefinition<Omit<InStepOptions, "epochs" | "batchSize">> = {
  name: "a2c",
  description: "Advantage actor-critic: one update from each short rollout of all environments.",
  options: z.strictObject({
    environments: copies(8, IN_STEP),
    ...actorCriticKeys({ ...SHORT_ROLLOUTS, rolloutSteps: 5, entropyWeight: 0 }),
  }),
  training: { optimizer: RMS_PROP, maxGradientNorm: 0.5 },
  plan: async (options, spaces, layers) => planActorCritic("a2c", options, spaces, layers),
  start(options, context) {
    const batchSize = options.environments * options.rolloutSteps;
    return startInStep({ ...options, epochs: 1, batchSize }, context);
  },
};

export const a3c: AgentDefinition<AsynchronousOptions> = {
  name: "a3c",
  description:
    "Asynchronous advantage actor-critic: workers that never wait for each other. No two runs are alike.",
  options: z.strictObject({
    workers: copies(4, "Each has an environment of its own, and learns on a background thread."),
    ...actorCriticKeys({ ...SHORT_ROLLOUTS, rolloutSteps: 20, entropyWeight: 0.01 }),
  }),
  training: { optimizer: RMS_PROP, maxGradientNorm: 0.5 },
  plan: async (options, spaces, layers) => planActorCritic("a3c", options, spaces, layers),
  start: startAsynchronous,
};

export const ppo: AgentDefinition<InStepOptions> = {
  name: "ppo",
  description: "Proximal policy optimization: several passes over each rollout, in bounded steps.",
  options: z.strictObject({
    environments: copies(4, IN_STEP),
    ...actorCriticKeys({
      rolloutSteps: 512,
      lambda: 0.95,
      entropyWeight: 0,
      normalizeAdvantages: true,
    }),
    epochs: z.int().positive().default(10).describe("The passes over each rollout."),
    batchSize: z
      .int()
      .positive()
      .default(64)
      .describe("The steps in each update, drawn from the rollout in a random order."),
    clip: z
      .number()
      .positive()
      .default(0.2)
      .describe("Nothing is gained by changing an action's probability by more than this share."),
  }),
  training: { optimizer: { adam: { learningRate: 0.0003, epsilon: 1e-5 } }, maxGradientNorm: 0.5 },
  plan: async (options, spaces, layers) => planActorCritic("ppo", options, spaces, layers),
  start: startInStep,
};
