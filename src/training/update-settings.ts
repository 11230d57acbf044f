// How each parameter is trained: its layer's keys first, and then those under `training`.

import { isDeepStrictEqual } from "node:util";
import { gradientNormalizations } from "../nn/gradient-normalizations.js";
import {
  keysInForce,
  type LayerTraining,
  layerTrainingOptions,
  refuseIdleDecay,
  type TrainingKey,
} from "../nn/layer-training.js";
import type { Parameter } from "../nn/parameters.js";
import { updaters } from "../nn/updaters/index.js";
import type { DecayOptions } from "../nn/updaters/weight-decay.js";
import { ConfigError } from "../support/errors.js";
import type { Choice } from "../support/registry.js";
import { type TrainingOptions, trainingOptions } from "./options.js";

/** All that decides the scalars of a step. */
export interface StepRule {
  readonly optimizer: Choice;
  readonly schedules: readonly Choice[];
  /** Stands in for the optimizer's own, if it has one. */
  readonly weightDecay: number;
  /** The learning rate is 0 in so many first epochs. */
  readonly frozenEpochs?: number | undefined;
}

/** Parameters with equal settings share a pass, so a setting that must part them names them. */
export interface UpdateSettings {
  readonly rule: StepRule;
  readonly l1: number;
  readonly l2: number;
  /** Gradients are measured together if their `scope` is the same. */
  readonly normalization?: { readonly choice: Choice; readonly scope: string };
  readonly maxNorm?: {
    readonly limit: number;
    readonly name: string;
    readonly shape: readonly number[];
  };
}

/** Null for a parameter that no updater changes. */
export function updateSettings(
  parameter: Parameter,
  options: TrainingOptions,
): UpdateSettings | null {
  const { name, shape, role, training } = parameter;
  if (role === "state") {
    return null;
  }
  const optimizerOf = (level: LayerTraining): Choice | undefined =>
    role === "bias" ? (level.biasOptimizer ?? level.optimizer) : level.optimizer;
  const rule = {
    optimizer: optimizerOf(training) ?? optimizerOf(options) ?? options.optimizer,
    schedules: [training.schedule ?? options.schedule ?? []].flat(),
    weightDecay: 0,
    frozenEpochs: parameter.frozenEpochs,
  };
  const choice = training.gradientNormalization ?? options.gradientNormalization;
  const normalization = choice ? { choice, scope: scopeOf(choice, parameter) } : undefined;
  if (role !== "weight") {
    return { rule, normalization, l1: 0, l2: 0 };
  }
  const globalDecay = training.optimizer === undefined ? decayOf(options) : options.weightDecay;
  const limit = training.maxNorm ?? options.maxNorm;
  return {
    rule: { ...rule, weightDecay: decayOf(training) ?? globalDecay ?? 0 },
    normalization,
    l1: training.l1 ?? options.l1,
    l2: training.l2 ?? options.l2,
    maxNorm: limit ? { limit, name, shape } : undefined,
  };
}

function scopeOf(normalization: Choice, { layer, name }: Parameter): string {
  const { scope } = gradientNormalizations.resolve(normalization).entry;
  return { layer, parameter: name, element: "" }[scope];
}

function decayOf({ weightDecay, optimizer }: LayerTraining): number | undefined {
  const own = optimizer && (updaters.resolve(optimizer).options as Partial<DecayOptions>);
  return weightDecay ?? own?.weightDecay;
}

/** Refuses a key under `training` that no parameter follows. */
export function refuseOverriddenKeys(
  parameters: readonly Parameter[],
  options: TrainingOptions,
): void {
  refuseIdleDecay(options, ["training"]);
  const key = findIdleKey(parameters, options);
  if (key !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: ["training", key],
      message: `training.${key} has no effect, because no parameter follows it`,
      hint: "Remove it. A layer's own setting takes its place.",
    });
  }
}

/** The first key that is set and that no parameter follows. */
export function findIdleKey(
  parameters: readonly Parameter[],
  options: TrainingOptions,
): TrainingKey | undefined {
  const defaults = trainingOptions.parse({});
  const followed = new Set(parameters.flatMap((parameter) => followedKeys(parameter, options)));
  return layerTrainingOptions
    .keyof()
    .options.find((key) => !followed.has(key) && !isDeepStrictEqual(options[key], defaults[key]));
}

function followedKeys({ role, training }: Parameter, options: TrainingOptions): TrainingKey[] {
  const overridden = new Set(keysInForce(training, role));
  if (overridden.has("optimizer") || overridden.has("biasOptimizer")) {
    overridden.add("optimizer").add("biasOptimizer");
  }
  if (decayOf(training) !== undefined) {
    overridden.add("weightDecay");
  }
  return keysInForce(options, role).filter((key) => !overridden.has(key));
}
