import * as z from "zod";
import { networkOptions } from "../../nn/network.js";
import { agents } from "../../rl/agents/index.js";
import { environments } from "../../rl/environments/index.js";
import { pixelOptions } from "../../rl/pixels/index.js";
import { trainingSettings } from "../../rl/training-settings.js";
import { checkpointOptions, runOptions } from "../../training/run-options.js";

const MOST_EPISODES = 1_000_000;

const episodes = z.int().positive().max(MOST_EPISODES);

const checkOptions = z.strictObject({
  everySteps: z.int().positive().default(2500).describe("The steps between two checks."),
  episodes: episodes
    .default(10)
    .describe("The episodes of a check. A policy near the best plays twice as many more."),
});

const training = trainingSettings.extend({
  check: checkOptions
    .prefault({})
    .describe("Plays the policy without exploring from time to time, to keep the best one."),
  targetReturn: z
    .number()
    .optional()
    .describe("Stop once the best policy's mean return in its check is this high."),
  testEpisodes: episodes.default(100).describe("The fresh episodes that the metrics come from."),
  timeLimit: runOptions.shape.timeLimit,
  checkpoint: checkpointOptions
    .omit({ everyEpochs: true })
    .optional()
    .describe("When to save the state for `--resume`."),
});

export const reinforcementOptions = z.strictObject({
  environment: environments.choice().describe("What the agent acts in."),
  agent: agents
    .choice()
    .optional()
    .describe("How it learns. Defaults to `dqn` for discrete actions, and else to `ppo`."),
  pixels: pixelOptions.optional().describe("What is done to pictures before the agent sees them."),
  network: z
    .strictObject({
      layers: networkOptions.shape.layers.describe(
        "From the observation on. The agent adds its outputs, and has layers of its own choice if there are none.",
      ),
    })
    .prefault({})
    .describe("The network of the policy."),
  training: training.prefault({}).describe("How the weights are learned."),
});

export type ReinforcementOptions = z.output<typeof reinforcementOptions>;
export type RunOptions = ReinforcementOptions["training"];
