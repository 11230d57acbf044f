// Which kernels serve a convolution and its gradients, and how they want the weights.

import type { Lowering, LoweringContext } from "../graph/op.js";
import type { Shape, TensorType } from "../graph/shape.js";
import { permuteView, rowMajorStrides, type View } from "../graph/view.js";
import { itemAt } from "../support/lists.js";
import { pack } from "./packing.js";
import { eachAxis, type Pair, reachOf, type Window, windowAttributes } from "./window.js";

export type Convolution = Window & { readonly groups: number };

// Beyond this share of wasted products, scattering patches beats convolving the padded gradient.
const MOST_WASTE = 1.25;
const MOST_GRADIENT_PARTS = 16;
const MOST_VALUES_IN_PARTS = 2 ** 18;

interface WeightSizes {
  readonly taps: number;
  /** The values under the window that one filter sees. */
  readonly patch: number;
  readonly filters: number;
}

function sizesOf(weights: Shape): WeightSizes {
  const [height, width, perGroup, filters] = weights as readonly [number, number, number, number];
  return { taps: height * width, patch: height * width * perGroup, filters };
}

function isDepthwise(weights: Shape, { groups }: Convolution): boolean {
  const { taps, patch, filters } = sizesOf(weights);
  return groups > 1 && patch === taps && filters === groups;
}

function asMatrix(lowering: Lowering, weights: View): View {
  const { patch, filters } = sizesOf(weights.shape);
  return lowering.dense(weights, [patch, filters]);
}

/** [groups, patch, filters of a group] */
function byGroup(lowering: Lowering, weights: View, { groups }: Convolution): View {
  const { patch, filters } = sizesOf(weights.shape);
  return permuteView(lowering.dense(weights, [patch, groups, filters / groups]), [1, 0, 2]);
}

function emit(
  lowering: Lowering,
  kernel: string,
  inputs: readonly View[],
  result: TensorType,
  options: Convolution,
): View {
  const output = lowering.temporary(result);
  const attributes = { ...windowAttributes(options), groups: options.groups };
  const dense = inputs.map((input) => lowering.dense(input));
  lowering.emit({ kernel, inputs: dense, outputs: [output], attributes });
  return output;
}

export function lowerForward(context: LoweringContext<Convolution>): View[] {
  const { lowering, inputs, results, options } = context;
  const [images, weights, result] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(results, 0)];
  if (isDepthwise(weights.shape, options)) {
    return [emit(lowering, "depthwise", [images, asMatrix(lowering, weights)], result, options)];
  }
  const packed = pack(lowering, byGroup(lowering, weights, options));
  return [emit(lowering, "convolve", [images, packed], result, options)];
}

export function lowerTransposed(
  context: LoweringContext<Convolution & { readonly imageSize: Pair }>,
): View[] {
  const { lowering, inputs, results, options } = context;
  const [filtered, weights, result] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(results, 0)];
  const mirrored = mirror(options, options.imageSize, filtered.shape);
  if (isDepthwise(weights.shape, options)) {
    const matrix = asMatrix(lowering, mirrored ? reverse(lowering.dense(weights)) : weights);
    const kernel = mirrored ? "depthwise" : "depthwiseBackward";
    return [emit(lowering, kernel, [filtered, matrix], result, mirrored ?? options)];
  }
  if (mirrored !== undefined && options.groups === 1) {
    const flipped = permuteView(reverse(lowering.dense(weights)), [0, 1, 3, 2]);
    return lowerForward({ ...context, inputs: [filtered, flipped], options: mirrored });
  }
  const packed = pack(lowering, permuteView(byGroup(lowering, weights, options), [0, 2, 1]));
  return [emit(lowering, "convolveBackward", [filtered, packed], result, options)];
}

/** The plain convolution that equals a transposed one, if there is one that wastes little. */
function mirror(options: Convolution, imageSize: Pair, filtered: Shape): Convolution | undefined {
  const reach = reachOf(options);
  const before = eachAxis((axis) => reach[axis] - 1 - options.before[axis]);
  const waste = (imageSize[0] * imageSize[1]) / (Number(filtered[1]) * Number(filtered[2]));
  const isPlain = options.stride.every((stride) => stride === 1);
  return isPlain && waste <= MOST_WASTE && Math.min(...before) >= 0
    ? { ...options, before }
    : undefined;
}

/** Dense weights with the window reversed. */
function reverse(weights: View): View {
  const [down = 0, across = 0, ...rest] = rowMajorStrides(weights.shape).map(Number);
  const lastTap = (sizesOf(weights.shape).taps - 1) * across;
  return {
    ...weights,
    offset: Number(weights.offset) + lastTap,
    strides: [-down, -across, ...rest],
  };
}

export function lowerByWeights(context: LoweringContext<Convolution>): View[] {
  const { lowering, inputs, results, options } = context;
  const { shape, dtype } = itemAt(results, 0);
  const { patch, filters } = sizesOf(shape);
  const size = patch * filters;
  const count = gradientParts(size);
  const kernel = isDepthwise(shape, options) ? "depthwiseByWeights" : "convolveByWeights";
  const parts = emit(lowering, kernel, inputs, { shape: [count, patch, filters], dtype }, options);
  if (count === 1) {
    return [lowering.dense(parts, shape)];
  }
  const total = lowering.temporary({ shape: [1, size], dtype });
  lowering.emit({
    kernel: "reduce",
    inputs: [lowering.dense(parts, [1, count, size])],
    outputs: [total],
    attributes: { op: "sum" },
  });
  return [lowering.dense(total, shape)];
}

/** Few weights make few tasks, so the batch is cut too: by their number, never by the threads'. */
function gradientParts(weights: number): number {
  let parts = MOST_GRADIENT_PARTS;
  while (parts > 1 && parts * weights > MOST_VALUES_IN_PARTS) {
    parts /= 2;
  }
  return parts;
}
