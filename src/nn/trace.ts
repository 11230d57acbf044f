// One pass through a network's layers, which builds its graph.

import { BATCH } from "../graph/dims.js";
import { type Shape, ShapeError } from "../graph/shape.js";
import { type Tensor, withOrigin } from "../graph/tensor.js";
import { placeholder, variable } from "../ops/leaves.js";
import { random } from "../ops/random.js";
import { ConfigError, type ConfigPath } from "../support/errors.js";
import type { LayerScope } from "./layer.js";
import { layers } from "./layers/index.js";
import { buildOutput, type Head, type OutputOptions } from "./layers/output.js";
import type { Target } from "./loss.js";
import type { Parameter } from "./parameters.js";

/** The buffer that holds the seed and the step, as float64 [2]. */
export const RANDOM_KEY = "step:key";

/** The buffer that holds a target's labels. The prefix keeps users' names apart from others. */
export function labelBuffer(target: string): string {
  return `labels:${target}`;
}

export interface PlacedLayer<Options = unknown> {
  readonly name: string;
  readonly type: string;
  readonly options: Options;
  /** Where its options stand in the config. */
  readonly path: ConfigPath;
}

export interface Blueprint {
  readonly input: { readonly name: string; readonly shape: readonly number[] };
  readonly hidden: readonly PlacedLayer[];
  readonly output: PlacedLayer<OutputOptions>;
  readonly target: { readonly name: string; readonly type: Target };
}

export interface Trace extends Head {
  readonly parameters: ReadonlyMap<Parameter, Tensor>;
  /** By layer name. */
  readonly outputShapes: ReadonlyMap<string, Shape>;
}

export function trace({ input, hidden, output, target }: Blueprint, training: boolean): Trace {
  const parameters = new Map<Parameter, Tensor>();
  const outputShapes = new Map<string, Shape>();
  const key = placeholder(RANDOM_KEY, [2], "float64");
  const scopeOf = ({ name: layer }: PlacedLayer): LayerScope => ({
    training,
    parameter(name, request) {
      const parameter = { ...request, layer, name: `${layer}.${name}` };
      const tensor = variable(parameter.name, parameter.shape);
      parameters.set(parameter, tensor);
      return tensor;
    },
    random: (name, distribution, shape) =>
      random(key, { distribution, purpose: `${layer}.${name}`, shape, dtype: "float32" }),
  });

  let features = placeholder(input.name, [BATCH, ...input.shape]);
  for (const layer of hidden) {
    features = within(layer, () =>
      layers.get(layer.type).build(scopeOf(layer), features, layer.options),
    );
    outputShapes.set(layer.name, features.shape);
  }
  const labels =
    target.type.kind === "classes"
      ? placeholder(labelBuffer(target.name), [BATCH], "int32")
      : placeholder(labelBuffer(target.name), [BATCH, target.type.size]);
  const head = within(output, () =>
    buildOutput(scopeOf(output), features, output.options, { target: target.type, labels }),
  );
  outputShapes.set(output.name, head.prediction.shape);
  return { ...head, parameters, outputShapes };
}

/** Adds the layer's name and its place in the config to its nodes and its errors. */
function within<Result>({ name, path }: PlacedLayer, build: () => Result): Result {
  try {
    return withOrigin({ layer: name, backward: false }, build);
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
