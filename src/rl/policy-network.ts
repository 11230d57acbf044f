// The user's layers with an agent's heads on them.

import type { Assignment } from "../compiler/compile.js";
import { BATCH } from "../graph/dims.js";
import { elementCount } from "../graph/shape.js";
import { storeGraph } from "../graph/stored.js";
import { nodesUnder, type Tensor } from "../graph/tensor.js";
import { type Blueprint, drawBlueprint, type PlacedLayer } from "../nn/blueprint.js";
import { type LayerScope, withPrefix } from "../nn/layer.js";
import { project } from "../nn/layers/dense.js";
import { output } from "../nn/layers/output.js";
import { type Network, networkOptions } from "../nn/network.js";
import { countValues, type Parameter } from "../nn/parameters.js";
import { type Trace, trace } from "../nn/trace.js";
import { add, multiply } from "../ops/arithmetic.js";
import { fill, leafOf, placeholder } from "../ops/leaves.js";
import { cast } from "../ops/logic.js";
import { reshape } from "../ops/shaping.js";
import { ConfigError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import { defaultLayers, type LayerStyle } from "./default-layers.js";
import type { Spaces } from "./environments/environment.js";
import { ACTION, OBSERVATION, SCORES } from "./policy-ports.js";

export type Heads = Readonly<Record<string, Tensor>>;

/** One copy of the layers, and what an agent puts on it. */
export interface Tower {
  /** Stands before the names of its layers. The first tower needs none. */
  readonly prefix?: string;
  /** `features` is [batch, size]. The first tower's heads include SCORES or ACTION. */
  heads(scope: LayerScope, features: Tensor): Heads;
}

export interface Forward {
  /** Those of all towers. */
  readonly heads: Heads;
  /** What layers add to the loss, as a scalar. */
  readonly penalty: Tensor;
  readonly stateUpdates: readonly Assignment[];
}

/** `graph` is the policy alone, while `parameters` and `layers` cover all towers and heads. */
export interface PolicyNetwork
  extends Pick<Network, "parameters" | "parameterCount" | "layers" | "sources" | "graph"> {
  readonly spaces: Spaces;
  /** The layers as a config would write them, with defaults filled in. */
  readonly choices: readonly Choice[];
  /** Those that `graph` reads. */
  readonly policyParameters: readonly Parameter[];
  forward(observations: Tensor, training: boolean): Forward;
}

export interface PolicyDesign {
  readonly spaces: Spaces;
  /** `network.layers`. With none, `style` and the observations' shape decide. */
  readonly layers: readonly Choice[] | undefined;
  readonly style: LayerStyle;
  readonly towers: readonly Tower[];
}

/** A dense head, whose parameters are `output.NAME.weight` and `output.NAME.bias`. */
export function denseHead(
  scope: LayerScope,
  name: string,
  features: Tensor,
  units: number,
  initializer: Choice = { xavierUniform: {} },
): Tensor {
  return project(withPrefix(scope, name), features, units, initializer);
}

export function observationBatch({ observations }: Spaces, name = OBSERVATION): Tensor {
  return placeholder(name, [BATCH, ...observations.shape], observations.dtype);
}

export function buildPolicyNetwork({ spaces, layers, style, towers }: PolicyDesign): PolicyNetwork {
  const written = layers?.length ? layers : defaultLayers(spaces.observations, style);
  const choices = networkOptions.parse({ layers: written }).layers;
  refuseOutputLayer(choices);
  const traceAll = (observations: Tensor, training: boolean): TracedTower[] =>
    towers.map((tower) => traceTower(tower, choices, observations, training));

  const traced = traceAll(observationBatch(spaces), false);
  const parameters = traced.flatMap((tower) => [...tower.parameters.keys()]);
  const first = itemAt(traced, 0);
  const outputName = spaces.actions.kind === "discrete" ? SCORES : ACTION;
  const policy = valueAt(new Map(Object.entries(first.heads)), outputName);
  const read = new Set(nodesUnder([policy]).map(({ outputs }) => leafOf(itemAt(outputs, 0))?.name));
  return {
    spaces,
    choices,
    parameters,
    parameterCount: countValues(parameters),
    policyParameters: parameters.filter(({ name }) => read.has(name)),
    layers: traced.flatMap((tower) => summarize(tower, parameters)),
    sources: new Map(traced.flatMap(({ placed }) => placed.map((one) => [one.name, one.inputs]))),
    graph: storeGraph(new Map([[outputName, policy]]), first.activations),
    forward(observations, training) {
      const all = traceAll(observations, training);
      return {
        heads: Object.assign({}, ...all.map(({ heads }) => heads)),
        penalty: all.map(({ loss }) => loss).reduce((total, part) => add(total, part)),
        stateUpdates: all.flatMap(({ stateUpdates }) => stateUpdates),
      };
    },
  };
}

interface TracedTower extends Trace {
  readonly heads: Heads;
  readonly placed: readonly PlacedLayer[];
}

function traceTower(
  tower: Tower,
  choices: readonly Choice[],
  observations: Tensor,
  training: boolean,
): TracedTower {
  let heads: Heads = {};
  const build = (scope: LayerScope, input: Tensor): { prediction: Tensor; loss: Tensor } => {
    const features = reshape(input, [BATCH, elementCount(input.shape.slice(1))]);
    heads = tower.heads(scope, features);
    const prediction = heads[SCORES] ?? heads[ACTION] ?? itemAt(Object.values(heads), 0);
    return { prediction, loss: fill(0) };
  };
  const shape = observations.shape.slice(1) as number[];
  const drawn = drawBlueprint(choices, {
    inputs: { [OBSERVATION]: { shape, prepare: () => asFloats(observations) } },
    targets: { heads: { kind: "own", size: 1, build } },
  });
  const blueprint = tower.prefix === undefined ? drawn : renamed(drawn, tower.prefix);
  const traced = trace(blueprint, training);
  return { ...traced, heads, placed: blueprint.layers };
}

function asFloats(observations: Tensor): Tensor {
  const isBytes = observations.dtype === "uint8";
  return isBytes ? multiply(cast(observations, "float32"), 1 / 255) : observations;
}

function renamed(blueprint: Blueprint, prefix: string): Blueprint {
  const rename = (name: string): string => (name === OBSERVATION ? name : `${prefix}.${name}`);
  const layers = blueprint.layers.map((layer) => ({
    ...layer,
    name: rename(layer.name),
    inputs: layer.inputs.map(rename),
  }));
  return { ...blueprint, layers };
}

function summarize(tower: TracedTower, parameters: readonly Parameter[]): Network["layers"] {
  return tower.placed.map(({ name, type }) => ({
    name,
    type,
    outputShape: valueAt(tower.activations, name).shape,
    parameters: countValues(parameters.filter(({ layer }) => layer === name)),
  }));
}

function refuseOutputLayer(choices: readonly Choice[]): void {
  const index = choices.findIndex((choice) => output.name in choice);
  if (index !== -1) {
    throw new ConfigError({
      code: "dead-key",
      path: ["network", "layers", index],
      message: "an agent adds its own outputs and loss, so an output layer has no effect",
      hint: "Remove it.",
    });
  }
}
