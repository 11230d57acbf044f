// An agent's objective as a Program: its gradients, and the update that follows them.

import { type CompiledProgram, compile } from "../compiler/compile.js";
import { BATCH } from "../graph/dims.js";
import { type Replacement, rewriteGraph } from "../graph/rewrite.js";
import { nodesUnder, type Tensor } from "../graph/tensor.js";
import type { Parameter } from "../nn/parameters.js";
import { add } from "../ops/arithmetic.js";
import { gradients } from "../ops/gradients.js";
import { leafOf, placeholder, variable } from "../ops/leaves.js";
import { stopGradient } from "../ops/logic.js";
import { stack } from "../ops/slicing.js";
import { ConfigError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import { trainingOptions } from "../training/options.js";
import { layOutParameters, type ParameterLayout } from "../training/parameter-layout.js";
import { gradientBuffer } from "../training/training-program.js";
import {
  GRADIENTS,
  PARAMETERS,
  planUpdate,
  type UpdatePlan,
  type Window,
} from "../training/update.js";
import {
  refuseOverriddenKeys,
  type UpdateSettings,
  updateSettings,
} from "../training/update-settings.js";
import { type Heads, observationBatch, type PolicyNetwork } from "./policy-network.js";
import type { TrainingSettings } from "./training-settings.js";

/** The buffer that receives the loss, and then the objective's other figures. */
export const FIGURES = "step:figures";
/** The flat buffer that holds the target network's parameters. */
export const TARGET = "target";

/** Passes through the network that carry no gradient, with dropout off and stored statistics. */
export interface Estimators {
  online(observations: Tensor): Heads;
  /** With the weights as they were at the last `refreshTarget`. */
  target(observations: Tensor): Heads;
}

/** Scalars. `loss` is minimised, and the others are only reported. */
export type Figures = { readonly loss: Tensor } & Readonly<Record<string, Tensor>>;

/** `heads` are those for the input OBSERVATION. Any other input is a placeholder of its own. */
export type Objective = (heads: Heads, estimators: Estimators) => Figures;

export interface LearningPlan {
  readonly network: PolicyNetwork;
  /** With the agent's defaults filled in. */
  readonly settings: TrainingSettings;
  /** The most rows in a batch. */
  readonly batchSize: number;
  readonly objective: Objective;
}

export interface LearningProgram {
  /** Has the entries `gradients` and `update`. */
  readonly program: CompiledProgram;
  readonly layout: ParameterLayout<UpdateSettings | null>;
  readonly update: UpdatePlan;
  readonly windows: readonly Window[];
  readonly figureNames: readonly string[];
}

export function compileLearning(plan: LearningPlan): LearningProgram {
  const { network, settings, batchSize, objective } = plan;
  const layout = layOutParameters(network.parameters, settingsByParameter(network, settings));
  const update = planUpdate(layout.groups);
  refuseHistory(update);

  const forward = network.forward(observationBatch(network.spaces), true);
  const { loss: own, ...others } = objective(forward.heads, estimatorsOf(network));
  const loss = add(own, forward.penalty);
  const figures = stack([loss, ...Object.values(others)], 0);
  const learned = variablesUnder([loss]).filter(({ name }) =>
    network.parameters.some((parameter) => parameter.name === name && parameter.role !== "state"),
  );
  const slopes = gradients(
    loss,
    learned.map(({ tensor }) => tensor),
  );
  const stored = learned.map(({ name, tensor }, index) => ({
    target: variable(gradientBuffer(name), tensor.shape),
    value: itemAt(slopes, index),
  }));
  const reported = { target: placeholder(FIGURES, figures.shape), value: figures };
  const program = compile(
    { gradients: [reported, ...stored, ...forward.stateUpdates], update: update.assignments },
    { [BATCH]: batchSize },
  );

  const used = new Set(program.buffers.map(({ name }) => name));
  const ofParameters = network.parameters.flatMap(({ name }) => {
    const span = valueAt(layout.spans, name);
    const optional = [
      { ...span, name: gradientBuffer(name), flat: GRADIENTS },
      { ...span, name: targetBuffer(name), flat: TARGET },
    ];
    return [{ ...span, name, flat: PARAMETERS }, ...optional.filter((one) => used.has(one.name))];
  });
  const windows = [...update.windows, ...ofParameters];
  return { program, layout, update, windows, figureNames: ["loss", ...Object.keys(others)] };
}

function settingsByParameter(
  { parameters }: PolicyNetwork,
  settings: TrainingSettings,
): (parameter: Parameter) => UpdateSettings | null {
  const { optimizer, biasOptimizer, schedule, l1, l2, weightDecay, maxNorm } = settings;
  const given = { optimizer, biasOptimizer, schedule, l1, l2, weightDecay, maxNorm };
  const options = trainingOptions.parse(given);
  refuseOverriddenKeys(parameters, options);
  // Gradients that share a scope are measured together, so one scope makes the clipping global.
  const limit = settings.maxGradientNorm;
  const global = limit ? { choice: { clipL2PerLayer: limit }, scope: ":all" } : undefined;
  return (parameter) => {
    const own = updateSettings(parameter, options);
    const isApart = parameter.training.gradientNormalization !== undefined;
    return own === null || isApart ? own : { ...own, normalization: global };
  };
}

function refuseHistory({ readsHistory }: UpdatePlan): void {
  if (readsHistory) {
    throw new ConfigError({
      code: "dead-key",
      path: ["training", "schedule"],
      message: "this schedule follows the loss, which does not measure an agent's progress",
      hint: "Use one that follows time, such as polynomial or cosine.",
    });
  }
}

function targetBuffer(parameter: string): string {
  return `${TARGET}:${parameter}`;
}

function estimatorsOf(network: PolicyNetwork): Estimators {
  const estimate = (observations: Tensor, bufferOf: (name: string) => string): Heads => {
    const heads = Object.entries(network.forward(observations, false).heads);
    const tensors = heads.map(([, tensor]) => tensor);
    const swaps = variablesUnder(tensors).map(({ name, tensor }): [Tensor, Replacement] => [
      tensor,
      () => placeholder(bufferOf(name), tensor.shape),
    ]);
    const copies = rewriteGraph(tensors, new Map(swaps));
    return Object.fromEntries(
      heads.map(([name], index) => [name, stopGradient(itemAt(copies, index))]),
    );
  };
  return {
    online: (observations) => estimate(observations, (name) => name),
    target: (observations) => estimate(observations, targetBuffer),
  };
}

function variablesUnder(tensors: readonly Tensor[]): { name: string; tensor: Tensor }[] {
  return nodesUnder(tensors).flatMap(({ outputs }) => {
    const tensor = itemAt(outputs, 0);
    const leaf = leafOf(tensor);
    return leaf?.isVariable ? [{ name: leaf.name, tensor }] : [];
  });
}
