// One pass through a network's layers, which builds its graph.

import type { Assignment } from "../compiler/compile.js";
import { BATCH } from "../graph/dims.js";
import { formatShape, ShapeError } from "../graph/shape.js";
import { type Tensor, withOrigin } from "../graph/tensor.js";
import { add, multiply } from "../ops/arithmetic.js";
import { placeholder, variable } from "../ops/leaves.js";
import { random } from "../ops/random.js";
import { ConfigError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { Blueprint, PlacedLayer } from "./blueprint.js";
import type { LayerScope } from "./layer.js";
import { refuseIdleKeys } from "./layer-training.js";
import { layers } from "./layers/index.js";
import { buildOutput, type OutputOptions } from "./layers/output.js";
import type { Parameter } from "./parameters.js";

/** The buffer that holds the seed and the step, as float64 [2]. */
export const RANDOM_KEY = "step:key";

/** The buffer that holds each row's weight in the loss, as float32 [batch]. */
export const ROW_WEIGHTS = "rows:weight";

/** The buffer that holds a target's labels. The prefix keeps users' names apart from others. */
export function labelBuffer(target: string): string {
  return `labels:${target}`;
}

export interface Trace {
  /** By target: one probability per class, or the values. */
  readonly predictions: ReadonlyMap<string, Tensor>;
  /** The weighted sum of the outputs' losses. */
  readonly loss: Tensor;
  readonly parameters: ReadonlyMap<Parameter, Tensor>;
  /** New values of running statistics, to assign at each step of training. */
  readonly stateUpdates: readonly Assignment[];
  /** By the name of a layer or an input. */
  readonly activations: ReadonlyMap<string, Tensor>;
}

export function trace(blueprint: Blueprint, training: boolean): Trace {
  const tracer = new Tracer(blueprint, training);
  for (const layer of blueprint.layers) {
    within(layer, () => tracer.visit(layer));
  }
  const { predictions, losses, parameters, stateUpdates, activations } = tracer;
  const loss = losses.reduce((total, part) => add(total, part));
  return { predictions, loss, parameters, stateUpdates, activations };
}

class Tracer {
  readonly predictions = new Map<string, Tensor>();
  readonly losses: Tensor[] = [];
  readonly parameters = new Map<Parameter, Tensor>();
  readonly stateUpdates: Assignment[] = [];
  readonly activations = new Map<string, Tensor>();
  private readonly key = placeholder(RANDOM_KEY, [2], "float64");

  constructor(
    private readonly blueprint: Blueprint,
    private readonly training: boolean,
  ) {
    for (const [name, { shape, dtype, prepare }] of Object.entries(blueprint.inputs)) {
      const given = placeholder(name, [BATCH, ...shape], dtype);
      const scope = this.scopeOf({ name, inputs: [name], training: {} });
      const origin = { layer: name, backward: false };
      this.activations.set(name, prepare ? withOrigin(origin, () => prepare(given, scope)) : given);
    }
  }

  visit(layer: PlacedLayer): void {
    const inputs = layer.inputs.map((name) => valueAt(this.activations, name));
    const result =
      layer.head === undefined
        ? layers.get(layer.type).connect(this.scopeOf(layer), inputs, layer.options)
        : this.visitOutput(layer, layer.head, itemAt(inputs, 0));
    this.activations.set(layer.name, result);
    this.refuseIdleTrainingKeys(layer);
  }

  private visitOutput(
    layer: PlacedLayer,
    { target: name, lossWeight }: NonNullable<PlacedLayer["head"]>,
    input: Tensor,
  ): Tensor {
    if (input.shape[0] !== BATCH) {
      throw new ShapeError({
        expected: "one row per example",
        received: formatShape(input.shape),
        hint: "Follow each `stack` with an `unstack`.",
      });
    }
    const target = valueAt(new Map(Object.entries(this.blueprint.targets)), name);
    const labels =
      target.kind === "classes"
        ? placeholder(labelBuffer(name), [BATCH], "int32")
        : placeholder(labelBuffer(name), [BATCH, target.size]);
    const rowWeights = this.blueprint.rowWeights ? placeholder(ROW_WEIGHTS, [BATCH]) : undefined;
    const options = layer.options as OutputOptions;
    const head = buildOutput(this.scopeOf(layer), input, options, { target, labels, rowWeights });
    this.predictions.set(name, head.prediction);
    this.losses.push(multiply(head.loss, lossWeight));
    return head.prediction;
  }

  private scopeOf(owner: Pick<PlacedLayer, "name" | "inputs" | "training">): LayerScope {
    const { name: layer, inputs, training } = owner;
    return {
      training: this.training,
      batch: BATCH,
      categories: this.blueprint.inputs[itemAt(inputs, 0)]?.categories,
      parameter: (name, request) => {
        const parameter = { ...request, layer, training, name: `${layer}.${name}` };
        const tensor = variable(parameter.name, parameter.shape);
        this.parameters.set(parameter, tensor);
        return tensor;
      },
      update: (target, value) => {
        this.stateUpdates.push({ target, value });
      },
      random: (name, distribution, shape) =>
        random(this.key, { distribution, purpose: `${layer}.${name}`, shape, dtype: "float32" }),
    };
  }

  private refuseIdleTrainingKeys({ name, training }: PlacedLayer): void {
    const own = [...this.parameters.keys()].filter(({ layer }) => layer === name);
    refuseIdleKeys(
      training,
      own.map(({ role }) => role),
    );
  }
}

/** Adds the layer's name and its place in the config to its nodes and its errors. */
function within({ name, path }: PlacedLayer, build: () => void): void {
  try {
    withOrigin({ layer: name, backward: false }, build);
  } catch (error) {
    if (!(error instanceof ShapeError || error instanceof ConfigError)) {
      throw error;
    }
    throw new ConfigError({
      code: error.code,
      path: [...path, ...(error instanceof ConfigError ? error.path : [])],
      message: `in layer ${name}, ${error.reason}`,
      hint: error.hint,
      cause: error,
    });
  }
}
