// One pass through a network's layers, which builds its graph.

import type { Assignment } from "../compiler/compile.js";
import { BATCH, type Dim, TIME } from "../graph/dims.js";
import { LENGTHS } from "../graph/series.js";
import { elementCount, formatShape, ShapeError } from "../graph/shape.js";
import { type Tensor, withOrigin } from "../graph/tensor.js";
import { add, multiply } from "../ops/arithmetic.js";
import { placeholder, variable } from "../ops/leaves.js";
import { random } from "../ops/random.js";
import { sum } from "../ops/reductions.js";
import { reshape } from "../ops/shaping.js";
import { ConfigError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import { BASE_PATH, type Blueprint, type PlacedLayer } from "./blueprint.js";
import { onEachStep } from "./each-step.js";
import type { LayerScope } from "./layer.js";
import { refuseIdleKeys } from "./layer-training.js";
import { layers } from "./layers/index.js";
import { buildOutput, type Head, type OutputOptions } from "./layers/output.js";
import { buildReconstruction } from "./layers/reconstruction.js";
import { buildStepOutput, buildStepReconstruction } from "./layers/step-output.js";
import { type Divisor, type ReducedLoss, reduceLoss } from "./losses/reduction.js";
import type { Parameter } from "./parameters.js";
import { dependsOnTime, sumOverSteps } from "./steps.js";
import { Timelines } from "./timelines.js";

/** The buffer that holds the seed and the step, as float64 [2]. */
export const RANDOM_KEY = "step:key";

/** The buffer that holds each row's weight in the loss, as float32 [batch]. */
export const ROW_WEIGHTS = "rows:weight";

export { LENGTHS };

/** The buffer that holds a target's labels. The prefix keeps users' names apart from others. */
export function labelBuffer(target: string): string {
  return `labels:${target}`;
}

/** State that goes from one piece of a series to the next. Both buffers are [batch, size]. */
export interface Carry extends Assignment {
  /** The buffer that the next piece reads it from. */
  readonly carried: string;
  readonly layer: string;
}

export interface TraceSettings {
  /** The series come in pieces. */
  readonly carries?: boolean;
}

export interface Trace {
  /** By target: one probability per class, the values, or a reconstruction's error. */
  readonly predictions: ReadonlyMap<string, Tensor>;
  /** The weighted sum of the outputs' losses, and what the layers add. */
  readonly loss: Tensor;
  /** Of each part of that sum. */
  readonly divisors: readonly Divisor[];
  readonly parameters: ReadonlyMap<Parameter, Tensor>;
  /** New values of running statistics, to assign at each step of training. */
  readonly stateUpdates: readonly Assignment[];
  readonly carries: readonly Carry[];
  /** By the name of a layer or an input. */
  readonly activations: ReadonlyMap<string, Tensor>;
  /** The steps of each row of an activation, if it is a sequence whose lengths may differ. */
  lengthsOf?(activation: Tensor): Tensor | undefined;
}

export function trace(
  blueprint: Blueprint,
  training: boolean,
  settings: TraceSettings = {},
): Trace {
  const tracer = new Tracer(blueprint, training, settings);
  within({ name: "base", path: BASE_PATH }, () => tracer.visitBase());
  for (const layer of blueprint.layers) {
    within(layer, () => tracer.visit(layer));
  }
  const { predictions, parameters, stateUpdates, carries, activations } = tracer;
  return {
    ...{ predictions, parameters, stateUpdates, carries, activations },
    ...tracer.totalLoss(),
    lengthsOf: (activation) => tracer.timelines.lengthsOf(activation),
  };
}

class Tracer {
  readonly predictions = new Map<string, Tensor>();
  readonly parameters = new Map<Parameter, Tensor>();
  readonly stateUpdates: Assignment[] = [];
  readonly carries: Carry[] = [];
  readonly activations = new Map<string, Tensor>();
  private readonly key = placeholder(RANDOM_KEY, [2], "float64");
  readonly timelines = new Timelines(placeholder(LENGTHS, [BATCH], "int32"));
  private readonly rowWeights: Tensor | undefined;
  private readonly losses: ReducedLoss[] = [];
  /** The layers whose results are [batch, members, features]. */
  private readonly withMembers = new Set<string>();
  /** By target: the base's own output for it. */
  private rawOfBase: ReadonlyMap<string, Tensor> = new Map();
  /** [batch, 1]: what layers have added, and no output has taken into its own loss. */
  private layerLoss: Tensor | undefined;

  constructor(
    private readonly blueprint: Blueprint,
    private readonly training: boolean,
    private readonly settings: TraceSettings,
  ) {
    this.rowWeights = blueprint.rowWeights ? placeholder(ROW_WEIGHTS, [BATCH]) : undefined;
    for (const [name, { shape, dtype, prepare, sequence }] of Object.entries(blueprint.inputs)) {
      const given = placeholder(
        name,
        [...this.leadingAxes(sequence !== undefined), ...shape],
        dtype,
      );
      const scope = this.scopeOf({ name, inputs: [name], training: {} });
      const origin = { layer: name, backward: false };
      const enter = (): Tensor => this.timelines.start(prepare ? prepare(given, scope) : given);
      this.activations.set(name, prepare || sequence ? withOrigin(origin, enter) : given);
    }
  }

  visitBase(): void {
    const { base, baseLayers } = this.blueprint;
    const grafted = base?.connect(
      this.activations,
      baseLayers.map(({ name }) => name),
      (name, training) => this.scopeOf({ name, inputs: [name], training }),
    );
    for (const [name, result] of grafted?.activations ?? []) {
      this.activations.set(name, result);
    }
    this.rawOfBase = grafted?.raw ?? this.rawOfBase;
  }

  visit(layer: PlacedLayer): void {
    const inputs = layer.inputs.map((name) => valueAt(this.activations, name));
    const result =
      layer.head === undefined
        ? this.visitHidden(layer, inputs)
        : this.timelines.start(this.visitOutput(layer, layer.head, itemAt(inputs, 0)));
    this.activations.set(layer.name, result);
    this.refuseIdleTrainingKeys(layer);
  }

  totalLoss(): Pick<Trace, "loss" | "divisors"> {
    const { layerLoss, rowWeights: weights } = this;
    const added = layerLoss ? [reduceLoss("addLoss", layerLoss, { weights })] : [];
    const parts = [...this.losses, ...added];
    return {
      loss: parts.map(({ loss }) => loss).reduce((total, part) => add(total, part)),
      divisors: parts.map(({ divisor }) => divisor),
    };
  }

  private leadingAxes(hasSteps: boolean): Dim[] {
    return hasSteps ? [BATCH, this.blueprint.fixedLength ?? TIME] : [BATCH];
  }

  private visitHidden(placed: PlacedLayer, inputs: readonly Tensor[]): Tensor {
    const layer = placed.eachStep ? onEachStep(layers.get(placed.type)) : layers.get(placed.type);
    const result = layer.connect(this.scopeOf(placed, inputs), inputs, placed.options);
    const followsMembers = placed.inputs.some((name) => this.withMembers.has(name));
    if ((layer.makesMembers || followsMembers) && result.shape.length === 3) {
      this.withMembers.add(placed.name);
    }
    return this.timelines.follow(layer, placed.options, inputs, result);
  }

  private visitOutput(
    layer: PlacedLayer,
    { target: name, lossWeight }: NonNullable<PlacedLayer["head"]>,
    read: Tensor,
  ): Tensor {
    const input = this.rawOfBase.get(name) ?? read;
    requireRowPerExample(input);
    const target = valueAt(new Map(Object.entries(this.blueprint.targets)), name);
    const { rowWeights, layerLoss } = this;
    const scope = this.scopeOf(layer, [input]);
    const options = layer.options as OutputOptions;
    const record = ({ prediction, loss, divisor = "rows" }: Head): void => {
      this.predictions.set(name, this.timelines.start(prediction));
      this.losses.push({ loss: multiply(loss, lossWeight), divisor });
    };
    if (target.kind === "own") {
      const labels = placeholder(labelBuffer(name), [BATCH, target.size]);
      const head = target.build(scope, input, options, labels);
      record(head);
      return head.prediction;
    }
    if (target.kind === "reconstruction") {
      const original = valueAt(this.activations, target.input);
      const { sequence, categories } = this.blueprint.inputs[target.input] ?? {};
      const operands = { original, layerLoss, rowWeights };
      this.timelines.requireEveryStep(input);
      const head =
        dependsOnTime(original.shape) || (sequence && categories)
          ? buildStepReconstruction(scope, input, options, operands, categories)
          : buildReconstruction(scope, input, options, operands);
      this.layerLoss = undefined;
      record(head);
      return head.reconstruction;
    }
    const rows = this.leadingAxes(target.perStep === true);
    const labels =
      target.kind === "classes"
        ? placeholder(labelBuffer(name), rows, "int32")
        : placeholder(labelBuffer(name), [...rows, target.size]);
    if (target.perStep) {
      this.timelines.requireEveryStep(input);
    }
    const build = target.perStep ? buildStepOutput : buildOutput;
    const hasMembers = this.withMembers.has(itemAt(layer.inputs, 0));
    const operands = {
      target,
      labels,
      rowWeights,
      hasMembers,
      isProjected: this.rawOfBase.has(name),
    };
    const head = build(scope, input, options, operands);
    record(head);
    return head.prediction;
  }

  private scopeOf(
    owner: Pick<PlacedLayer, "name" | "inputs" | "training">,
    given: readonly Tensor[] = [],
  ): LayerScope {
    const { name: layer, inputs, training } = owner;
    const lengths = given.map((input) => this.timelines.lengthsOf(input));
    return {
      training: this.training,
      batch: BATCH,
      lengths,
      categories: this.blueprint.inputs[itemAt(inputs, 0)]?.categories,
      vectors: this.blueprint.inputs[itemAt(inputs, 0)]?.vectors,
      sample: this.blueprint.inputs[itemAt(inputs, 0)]?.sample,
      ...(this.settings.carries && this.carryingOf(layer)),
      parameter: (name, request) => {
        const parameter = { ...request, layer, training, name: `${layer}.${name}` };
        const tensor = variable(parameter.name, parameter.shape);
        this.parameters.set(parameter, tensor);
        return tensor;
      },
      update: (target, value) => {
        this.stateUpdates.push({ target, value });
      },
      addLoss: (terms) => {
        requireRowPerExample(terms);
        const steps = dependsOnTime(terms.shape) ? lengths.find(Boolean) : undefined;
        const real = steps ? sumOverSteps(terms, steps) : terms;
        const rows = reshape(real, [BATCH, elementCount(real.shape.slice(1))]);
        const perExample = sum(rows, { axes: 1, keepDims: true });
        this.layerLoss = this.layerLoss ? add(this.layerLoss, perExample) : perExample;
      },
      random: (name, distribution, shape) =>
        random(this.key, { distribution, purpose: `${layer}.${name}`, shape, dtype: "float32" }),
    };
  }

  private carryingOf(layer: string): Pick<LayerScope, "carried" | "carry"> {
    const bufferOf = (name: string): string => `carried:${layer}.${name}`;
    return {
      carried: (name, size) => placeholder(bufferOf(name), [BATCH, size]),
      carry: (name, value) => {
        const target = placeholder(`carry:${layer}.${name}`, value.shape);
        this.carries.push({ target, value, carried: bufferOf(name), layer });
      },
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

function requireRowPerExample({ shape }: Tensor): void {
  if (shape[0] !== BATCH) {
    throw new ShapeError({
      expected: "one row per example",
      received: formatShape(shape),
      hint: "Follow each `stack` with an `unstack`.",
    });
  }
}

/** Adds the layer's name and its place in the config to its nodes and its errors. */
function within({ name, path }: Pick<PlacedLayer, "name" | "path">, build: () => void): void {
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
