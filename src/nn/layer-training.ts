import * as z from "zod";
import { ConfigError, type ConfigPath } from "../support/errors.js";
import { gradientNormalizations } from "./gradient-normalizations.js";
import type { ParameterRequest } from "./layer.js";
import { schedules } from "./schedules/index.js";
import { adamW } from "./updaters/adam.js";
import { updaters } from "./updaters/index.js";

const strength = z.number().nonnegative().optional();

/** What a layer may set for its own parameters, in place of the keys under `training`. */
export const layerTrainingOptions = z.strictObject({
  optimizer: updaters.choice().optional().describe("How gradients change the parameters."),
  biasOptimizer: updaters.choice().optional().describe("Takes the optimizer's place for biases."),
  schedule: z
    .union([schedules.choice(), z.array(schedules.choice())])
    .optional()
    .describe("Scales the learning rate over time. The schedules of a list are multiplied."),
  l1: strength.describe("Penalises l1 · Σ|w| over the weights."),
  l2: strength.describe("Penalises l2 · Σw² / 2 over the weights."),
  weightDecay: strength.describe("Each step takes learningRate · weightDecay of each weight away."),
  maxNorm: z
    .union([z.number().positive(), z.literal(false)])
    .optional()
    .describe("The greatest Euclidean length of the weights that lead into one unit."),
  gradientNormalization: z
    .union([gradientNormalizations.choice(), z.literal(false)])
    .optional()
    .describe("Rescales or clips the gradients before the optimizer sees them."),
});

export type LayerTraining = z.output<typeof layerTrainingOptions>;
export type TrainingKey = keyof LayerTraining;
type Role = ParameterRequest["role"];

/** Parts the keys of training from the others. */
export function splitTraining(options: object): { training: LayerTraining; others: object } {
  const entries = Object.entries(options);
  const isTraining = ([key]: [string, unknown]): boolean => key in layerTrainingOptions.shape;
  return {
    training: Object.fromEntries(entries.filter(isTraining)),
    others: Object.fromEntries(entries.filter((entry) => !isTraining(entry))),
  };
}

/** The keys of `level` that decide something for a parameter of this role. */
export function keysInForce(level: LayerTraining, role: Role): TrainingKey[] {
  const isApart = role === "bias" && level.biasOptimizer !== undefined;
  const common: TrainingKey[] = [
    isApart ? "biasOptimizer" : "optimizer",
    "schedule",
    "gradientNormalization",
  ];
  const byRole: Record<Role, TrainingKey[]> = {
    weight: [...common, "l1", "l2", "weightDecay", "maxNorm"],
    bias: common,
    scale: common,
    state: [],
  };
  return byRole[role].filter((key) => level[key] !== undefined);
}

/** Refuses the keys that none of a layer's parameters would follow. Paths start at the layer. */
export function refuseIdleKeys(training: LayerTraining, roles: readonly Role[]): void {
  const inForce = new Set<string>(roles.flatMap((role) => keysInForce(training, role)));
  const [idle] =
    Object.entries(training).find(([key, value]) => value !== undefined && !inForce.has(key)) ?? [];
  if (idle !== undefined) {
    const missing = idle === "biasOptimizer" ? "no biases" : "no weights";
    const lack = roles.every((role) => role === "state") ? "nothing to learn" : missing;
    throw new ConfigError({
      code: "dead-key",
      path: [idle],
      message: `${idle} has no effect, because the layer has ${lack}`,
      hint: "Remove it.",
    });
  }
  refuseIdleDecay(training, []);
}

export function refuseIdleDecay(level: LayerTraining, path: ConfigPath): void {
  if (level.weightDecay !== undefined && level.optimizer?.[adamW.name] !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: [...path, "weightDecay"],
      message: "weightDecay stands beside adamW, which has a weightDecay of its own",
      hint: `Write optimizer: { adamW: { weightDecay: ${level.weightDecay} } }.`,
    });
  }
  if (level.biasOptimizer?.[adamW.name] !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: [...path, "biasOptimizer"],
      message: "the weightDecay of adamW has no effect on biases",
      hint: "Use adam.",
    });
  }
}
