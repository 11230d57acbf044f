import { ConfigError } from "../../../support/errors.js";
import { Actor } from "../../actor.js";
import { buildPolicyNetwork } from "../../policy-network.js";
import type { AgentDefinition } from "../agent.js";
import { ACTOR_KEY, DqnAgent } from "./dqn-agent.js";
import { type DqnOptions, dqnOptions } from "./options.js";
import { qTower } from "./q-learning.js";
import { replayBytes } from "./replay.js";

export const dqn: AgentDefinition<DqnOptions> = {
  name: "dqn",
  description: "Deep Q-learning: learns each discrete action's value from remembered steps.",
  options: dqnOptions,
  training: { optimizer: { adam: { learningRate: 0.001 } }, maxGradientNorm: 10 },

  async plan({ duelling }, spaces, layers) {
    if (spaces.actions.kind !== "discrete") {
      throw new ConfigError({
        code: "wrong-agent",
        path: ["agent"],
        message: "dqn chooses among discrete actions, and this environment's are continuous",
        hint: "Use ppo.",
      });
    }
    return buildPolicyNetwork({
      spaces,
      layers,
      style: { units: [64, 64], activation: "relu" },
      towers: [qTower(spaces.actions.count, duelling)],
    });
  },

  experienceBytes: (options, { observations }) => replayBytes(observations, options),

  async start(options, context) {
    const { seed, settings, onEpisode, onWarning, resumed } = context;
    if (settings.steps <= options.warmUp) {
      onWarning?.({
        code: "only-warm-up",
        message: `All ${settings.steps} steps lie within dqn's warmUp of ${options.warmUp}, so nothing is learned.`,
      });
    }
    const environment = await context.openEnvironment();
    try {
      const role = { seed, purpose: "training", onEpisode, onWarning } as const;
      const actor = await Actor.start(environment, role, resumed?.get(ACTOR_KEY));
      return new DqnAgent(options, context, actor);
    } catch (error) {
      await environment.close();
      throw error;
    }
  },
};
