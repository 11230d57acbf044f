import * as z from "zod";
import { layerTrainingOptions } from "../nn/layer-training.js";
import { updaters } from "../nn/updaters/index.js";
import type { Choice } from "../support/registry.js";

/** The keys of `training` that an agent reads. */
export const trainingSettings = z.strictObject({
  steps: z
    .int()
    .positive()
    .default(100_000)
    .describe("The steps to take, in all copies of the environment together."),
  ...layerTrainingOptions.omit({ gradientNormalization: true }).shape,
  optimizer: updaters
    .choice()
    .optional()
    .describe("How gradients change the parameters. The default is the agent's."),
  maxGradientNorm: z
    .union([z.number().positive(), z.literal(false)])
    .optional()
    .describe(
      "Scales all gradients, taken together, down to this length. The default is the agent's.",
    ),
});

export type TrainingSettings = z.output<typeof trainingSettings>;

/** What an agent takes where `training` is silent. */
export interface TrainingDefaults {
  readonly optimizer: Choice;
  readonly maxGradientNorm: number | false;
  readonly schedule?: Choice;
}

export function withAgentDefaults<Settings extends TrainingSettings>(
  given: Settings,
  defaults: TrainingDefaults,
): Settings {
  const usual = trainingSettings.parse(defaults);
  return {
    ...given,
    optimizer: given.optimizer ?? usual.optimizer,
    maxGradientNorm: given.maxGradientNorm ?? usual.maxGradientNorm,
    schedule: given.schedule ?? usual.schedule,
  };
}
