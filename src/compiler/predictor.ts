import { type DType, reinterpret } from "../engine/dtype.js";
import { requireMemory } from "../engine/memory.js";
import { Session } from "../engine/session.js";
import { withNestedNodes } from "../graph/block.js";
import { BATCH, parseDim } from "../graph/dims.js";
import { fixedCount, formatShape, isFixed, ShapeError, sameShape } from "../graph/shape.js";
import { damagedGraph, restoreWithLayers, type Weights } from "../graph/stored.js";
import { nodesUnder, type Tensor } from "../graph/tensor.js";
import { ops } from "../ops/index.js";
import { leafOf, placeholder } from "../ops/leaves.js";
import { quote, UserError } from "../support/errors.js";
import { suggestName } from "../support/suggest.js";
import { type CompiledProgram, compile } from "./compile.js";
import { foldForPrediction } from "./fold-batch-norm.js";

const DEFAULT_BATCH_SIZE = 256;
const OUTPUT_PREFIX = "prediction:";

export interface ExampleType {
  /** Without the batch axis. */
  readonly shape: readonly number[];
  readonly dtype: DType;
}

interface PredictorSettings {
  readonly threads?: number;
  /** The most rows that run at once. */
  readonly batchSize?: number;
  /** Layers whose activations join the outputs, each under its `layerOutput` name. */
  readonly layers?: readonly string[];
}

export function layerOutput(layer: string): string {
  return `layer:${layer}`;
}

/** A stored graph with its weights, ready to run on any number of rows. */
export class Predictor {
  readonly inputs: Readonly<Record<string, ExampleType>>;
  readonly outputs: Readonly<Record<string, ExampleType>>;
  readonly program: CompiledProgram;
  readonly session: Session;
  readonly batchSize: number;

  constructor(graph: unknown, weights: Weights, settings: PredictorSettings = {}) {
    const { threads, batchSize, layers = [] } = settings;
    this.batchSize = batchSize ?? DEFAULT_BATCH_SIZE;
    const outputs = restoreOutputs(graph, layers);
    const nodes = withNestedNodes(nodesUnder(outputs.map(([, tensor]) => tensor)));
    const tensors = nodes.flatMap((node) => node.outputs);
    const inputs: [string, Tensor][] = [];
    const arrays = new Map<string, Float32Array>();
    for (const tensor of tensors) {
      checkSymbols(tensor);
      const leaf = leafOf(tensor);
      if (leaf?.isVariable) {
        arrays.set(leaf.name, findWeight(weights, leaf.name, tensor));
      } else if (leaf !== undefined) {
        inputs.push([leaf.name, tensor]);
      }
    }
    this.inputs = exampleTypes(inputs, ["float32", "uint8"]);
    this.outputs = exampleTypes(outputs, ["float32"]);
    const predict = [...foldForPrediction(new Map(outputs), arrays)].map(([name, value]) => ({
      target: placeholder(OUTPUT_PREFIX + name, value.shape),
      value,
    }));
    this.program = compile({ predict }, { [BATCH]: this.batchSize });
    requireMemory(this.program.buffers.reduce((total, { bytes }) => total + bytes, 0));
    this.session = new Session(this.program, { arrays, threads });
  }

  /** Inputs and outputs hold `rows` examples one after another. */
  predict(
    inputs: Readonly<Record<string, Float32Array | Uint8Array>>,
    rows: number,
  ): Record<string, Float32Array> {
    const feeds = Object.entries(this.inputs).map(([name, type]) => {
      const [source, width] = [inputs[name], fixedCount(type.shape)];
      if (source?.length !== rows * width) {
        const expected = `${rows} × ${width} values for the input ${quote(name)}`;
        throw new ShapeError({ op: "predict", expected, received: `${source?.length ?? "none"}` });
      }
      return { name, source, width, dtype: type.dtype };
    });
    const usedFeeds = feeds.filter(({ name }) => this.session.has(name));
    const results = Object.entries(this.outputs).map(([name, { shape }]) => {
      const width = fixedCount(shape);
      return { name, width, values: new Float32Array(rows * width) };
    });
    for (let first = 0; first < rows; first += this.batchSize) {
      const count = Math.min(rows - first, this.batchSize);
      for (const { name, source, width, dtype } of usedFeeds) {
        const buffer = reinterpret(this.session.memory(name), dtype) as Float32Array | Uint8Array;
        buffer.set(source.subarray(first * width, (first + count) * width));
      }
      this.session.run("predict", { [BATCH]: count });
      for (const { name, width, values } of results) {
        values.set(this.floats(OUTPUT_PREFIX + name).subarray(0, count * width), first * width);
      }
    }
    return Object.fromEntries(results.map(({ name, values }) => [name, values]));
  }

  private floats(name: string): Float32Array {
    return reinterpret(this.session.memory(name), "float32") as Float32Array;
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

function findLayer(layers: ReadonlyMap<string, Tensor>, name: string): Tensor {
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

function checkSymbols({ shape }: Tensor): void {
  if (shape.some((dim) => parseDim(dim).symbols.some((symbol) => symbol !== BATCH))) {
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
    const example = shape.slice(1);
    if (shape[0] !== BATCH || !isFixed(example) || !dtypes.includes(dtype)) {
      throw damagedGraph(
        `${quote(name)} is ${dtype} ${formatShape(shape)}, not a batch of ${dtypes.join(" or ")}`,
      );
    }
    return [name, { shape: example, dtype }];
  });
  return Object.fromEntries(types);
}
