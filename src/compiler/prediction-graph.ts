// A stored graph, restored and checked against its weights.

import type { DType } from "../engine/dtype.js";
import { withNestedNodes } from "../graph/block.js";
import { BATCH, parseDim, TIME } from "../graph/dims.js";
import { hasTimeAxis, LENGTHS } from "../graph/series.js";
import { fixedCount, formatShape, isFixed, ShapeError, sameShape } from "../graph/shape.js";
import { damagedGraph, restoreWithLayers, type Weights } from "../graph/stored.js";
import { nodesUnder, type Tensor } from "../graph/tensor.js";
import { ops } from "../ops/index.js";
import { leafOf } from "../ops/leaves.js";
import { quote, UserError } from "../support/errors.js";
import { suggestName } from "../support/suggest.js";
import { foldForPrediction } from "./fold-batch-norm.js";

export interface ExampleType {
  /** Without the batch axis, and without a time axis of varying length. */
  readonly shape: readonly number[];
  readonly dtype: DType;
  /** Set if there is such an axis. `shape` is then that of one step. */
  readonly perStep?: true;
}

export type InputValues = Readonly<Record<string, Float32Array | Uint8Array>>;

export interface PredictionGraph {
  readonly inputs: Readonly<Record<string, ExampleType>>;
  readonly outputs: Readonly<Record<string, ExampleType>>;
  /** By output, folded for prediction. */
  readonly results: ReadonlyMap<string, Tensor>;
  readonly arrays: ReadonlyMap<string, Float32Array>;
}

export function layerOutput(layer: string): string {
  return `layer:${layer}`;
}

/** The activations of `layers` join the outputs, each under its `layerOutput` name. */
export function openGraph(
  graph: unknown,
  weights: Weights,
  layers: readonly string[],
): PredictionGraph {
  const outputs = restoreOutputs(graph, layers);
  const nodes = withNestedNodes(nodesUnder(outputs.map(([, tensor]) => tensor)));
  const tensors = nodes.flatMap((node) => node.outputs);
  const inputs: [string, Tensor][] = [];
  const arrays = new Map<string, Float32Array>();
  const hasTime = tensors.some((tensor) => leafOf(tensor) && hasTimeAxis(tensor.shape));
  for (const tensor of tensors) {
    checkSymbols(tensor, hasTime ? [BATCH, TIME] : [BATCH]);
    const leaf = leafOf(tensor);
    if (leaf?.isVariable) {
      arrays.set(leaf.name, findWeight(weights, leaf.name, tensor));
    } else if (leaf?.name === LENGTHS) {
      checkLengths(tensor);
    } else if (leaf !== undefined) {
      inputs.push([leaf.name, tensor]);
    }
  }
  return {
    inputs: exampleTypes(inputs, ["float32", "uint8"]),
    outputs: exampleTypes(outputs, ["float32"]),
    results: foldForPrediction(new Map(outputs), arrays),
    arrays,
  };
}

export function checkInputs(
  types: PredictionGraph["inputs"],
  inputs: InputValues,
  { rows, steps }: { rows: number; steps: number },
): void {
  for (const [name, { shape, perStep }] of Object.entries(types)) {
    const [count, width] = [perStep ? steps : rows, fixedCount(shape)];
    const given = inputs[name]?.length;
    if (given !== count * width) {
      const expected = `${count} × ${width} values for the input ${quote(name)}`;
      throw new ShapeError({ op: "predict", expected, received: `${given ?? "none"}` });
    }
  }
}

function checkLengths({ shape, dtype }: Tensor): void {
  if (dtype !== "int32" || !sameShape(shape, [BATCH])) {
    throw damagedGraph(`it takes the lengths as ${dtype} ${formatShape(shape)}`);
  }
}

function restoreOutputs(graph: unknown, wanted: readonly string[]): [string, Tensor][] {
  const { outputs, layers } = restoreWithLayers(graph, ops);
  const activations = wanted.map((name): [string, Tensor] => [
    layerOutput(name),
    findLayer(layers, name),
  ]);
  return [...outputs, ...activations];
}

export function findLayer(layers: ReadonlyMap<string, Tensor>, name: string): Tensor {
  const tensor = layers.get(name);
  if (tensor === undefined) {
    throw new UserError({
      code: "unknown-layer",
      message: `the model records no layer named ${quote(name)}`,
      hint:
        layers.size === 0
          ? "Its format predates named layers. Train it again."
          : suggestName(name, [...layers.keys()]),
    });
  }
  if (tensor.shape[0] !== BATCH) {
    throw new UserError({
      code: "stacked-layer",
      message: `the layer ${quote(name)} gives ${formatShape(tensor.shape)}, not one row per example`,
      hint: "Name a layer before the `stack`, or after an `unstack`.",
    });
  }
  return tensor;
}

function checkSymbols({ shape }: Tensor, known: readonly string[]): void {
  if (shape.some((dim) => parseDim(dim).symbols.some((symbol) => !known.includes(symbol)))) {
    throw damagedGraph(`the shape ${formatShape(shape)} has an unknown size`);
  }
}

function findWeight(weights: Weights, name: string, { shape, dtype }: Tensor): Float32Array {
  const weight = weights.get(name);
  if (weight === undefined) {
    throw damagedGraph(`it needs the weight ${quote(name)}, which is missing`);
  }
  const fits = sameShape(weight.shape, shape) && weight.data.length === fixedCount(weight.shape);
  if (!fits || dtype !== "float32") {
    const shapes = `${formatShape(shape)}, and the stored one is ${formatShape(weight.shape)}`;
    throw damagedGraph(`it needs the weight ${quote(name)} as ${dtype} ${shapes}`);
  }
  return weight.data;
}

function exampleTypes(
  tensors: readonly [string, Tensor][],
  dtypes: readonly DType[],
): Record<string, ExampleType> {
  const types = tensors.map(([name, { shape, dtype }]): [string, ExampleType] => {
    const perStep = hasTimeAxis(shape);
    const example = shape.slice(perStep ? 2 : 1);
    if (shape[0] !== BATCH || !isFixed(example) || !dtypes.includes(dtype)) {
      throw damagedGraph(
        `${quote(name)} is ${dtype} ${formatShape(shape)}, not a batch of ${dtypes.join(" or ")}`,
      );
    }
    return [name, { shape: example, dtype, ...(perStep && { perStep }) }];
  });
  return Object.fromEntries(types);
}
