// Folds (input − mean) · gain + shift, which is batchNorm in prediction, into the layer before it.
// It goes by the ops, since a stored graph does not say what type of layer made them.

import { type Replacement, rewriteGraph } from "../graph/rewrite.js";
import { sameShape } from "../graph/shape.js";
import { apply, nodesUnder, type Tensor, withOrigin } from "../graph/tensor.js";
import { abs, add, multiply, multiplyAdd, subtract } from "../ops/arithmetic.js";
import { max } from "../ops/reductions.js";
import { expandDims } from "../ops/shaping.js";
import { itemAt } from "../support/lists.js";
import { constantsAmong, evaluateConstants, precompute, type WeightValues } from "./precompute.js";

/** Folding rounds at the size of mean · gain. Beyond this, float32 would lose more than 1e-5. */
const LARGEST_SCALED_MEAN = 32;

type CopyOf = Parameters<Replacement>[0];

interface Normalization {
  readonly input: Tensor;
  readonly mean: Tensor;
  readonly gain: Tensor;
  readonly shift: Tensor;
  readonly result: Tensor;
}

/** The graph to predict with: batchNorm folded away, and all that weights decide computed. */
export function foldForPrediction(
  named: ReadonlyMap<string, Tensor>,
  weights: WeightValues,
): Map<string, Tensor> {
  const outputs = [...named.values()];
  const folder = new Folder(outputs);
  const found = folder.normalizations();
  const scaledMeans = found.map(({ mean, gain }) => max(abs(multiply(mean, gain))));
  const largest = evaluateConstants(scaledMeans, weights).map(({ data }) => Number(data[0]));
  const safe = found.filter((_, index) => itemAt(largest, index) <= LARGEST_SCALED_MEAN);
  const replacements = new Map<Tensor, Replacement>(
    safe.map((each) => [each.result, (copyOf) => folder.fold(each, copyOf)]),
  );
  const folded = precompute(rewriteGraph(outputs, replacements), weights);
  return new Map([...named.keys()].map((name, index) => [name, itemAt(folded, index)]));
}

class Folder {
  private readonly tensors: readonly Tensor[];
  private readonly constants: ReadonlySet<Tensor>;
  private readonly readers = new Map<Tensor, number>();

  constructor(outputs: readonly Tensor[]) {
    const nodes = nodesUnder(outputs);
    this.tensors = nodes.flatMap((node) => node.outputs);
    this.constants = constantsAmong(nodes);
    for (const tensor of [...outputs, ...nodes.flatMap(({ inputs }) => inputs)]) {
      this.readers.set(tensor, (this.readers.get(tensor) ?? 0) + 1);
    }
  }

  normalizations(): Normalization[] {
    return this.tensors.flatMap((result) => {
      const [centred, gain, shift] = result.node.op === multiplyAdd.op ? result.node.inputs : [];
      const [input, mean] = centred ? this.operandsOf(centred, "subtract") : [];
      if (!(input && mean && gain && shift)) {
        return [];
      }
      const fits = [mean, gain, shift].every((vector) => this.isPerChannel(vector, input));
      return fits ? [{ input, mean, gain, shift, result }] : [];
    });
  }

  fold({ input, mean, gain, shift }: Normalization, copyOf: CopyOf): Tensor {
    const offsetFor = (bias: Tensor | number): Tensor =>
      multiplyAdd(subtract(bias, copyOf(mean)), copyOf(gain), copyOf(shift));
    const [unbiased, bias] = this.operandsOf(input, "add");
    const isBiased = unbiased && bias && this.isPerChannel(bias, unbiased);
    const withinLayer = withOrigin(input.node.origin, () => {
      const scaled = this.scaleProduct(isBiased ? unbiased : input, copyOf(gain), copyOf);
      return scaled && add(scaled, offsetFor(isBiased ? copyOf(bias) : 0));
    });
    return withinLayer ?? multiplyAdd(copyOf(input), copyOf(gain), offsetFor(0));
  }

  /** A convolution or a matrix product with the gain in its weights, if `product` is one. */
  private scaleProduct(product: Tensor, gain: Tensor, copyOf: CopyOf): Tensor | undefined {
    const { op, options } = product.node;
    const [rows] = this.operandsOf(product, "reshape");
    if (rows !== undefined && rows.shape.at(-1) === product.shape.at(-1)) {
      const scaled = this.scaleProduct(rows, gain, copyOf);
      return scaled && apply(op, [scaled], options);
    }
    const [input, weights] = this.operandsOf(product, "matmul", "conv2d", "conv2dTransposed");
    // A transposed convolution has its result's channels second to last, and only one group's.
    const isTransposed = op.name === "conv2dTransposed";
    const channels = weights?.shape.at(isTransposed ? -2 : -1);
    if (!(input && weights && this.constants.has(weights)) || channels !== gain.shape[0]) {
      return undefined;
    }
    const scaled = multiply(copyOf(weights), isTransposed ? expandDims(gain, 1) : gain);
    return apply(op, [copyOf(input), scaled], options);
  }

  /** None unless the tensor comes from one of these ops and has one reader. */
  private operandsOf(tensor: Tensor, ...ops: string[]): readonly Tensor[] {
    const { op, inputs } = tensor.node;
    return ops.includes(op.name) && this.readers.get(tensor) === 1 ? inputs : [];
  }

  private isPerChannel(vector: Tensor, values: Tensor): boolean {
    const fits = vector.shape.length === 1 && sameShape(vector.shape, values.shape.slice(-1));
    return fits && vector.dtype === values.dtype && this.constants.has(vector);
  }
}
