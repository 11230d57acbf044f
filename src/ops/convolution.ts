// Convolution and its two gradients. Each is linear in both inputs, so the three are closed under
// differentiation. Weights are [height, width, channels per group, filters].

import * as z from "zod";
import type { DType } from "../engine/dtype.js";
import { defineOp, type Lowering, type Op } from "../graph/op.js";
import { formatShape, type Shape, ShapeError, sameShape, type TensorType } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { permuteView, rowMajorStrides, type View } from "../graph/view.js";
import { itemAt } from "../support/lists.js";
import {
  eachAxis,
  type ImageShape,
  imageShapeOf,
  imageSizeOption,
  type Pair,
  reachOf,
  slidShape,
  type Window,
  windowAttributes,
  windowOptions,
} from "./window.js";

const convolutionOptions = windowOptions.extend({
  groups: z.int().positive().describe("Channels and filters are divided into this many groups."),
});

export type Convolution = Window & { readonly groups: number };

/** The gradient by the weights is summed in this many parts, whatever the number of threads. */
const WEIGHT_GRADIENT_PARTS = 8;
// Beyond this share of wasted products, scattering patches beats convolving the padded gradient.
const MOST_WASTE = 1.25;

function weightShape(
  op: string,
  channels: number,
  filters: number,
  { size, groups }: Convolution,
): Shape {
  if (channels % groups !== 0 || filters % groups !== 0) {
    const expected = `groups that divide both ${channels} channels and ${filters} filters`;
    throw new ShapeError({ op, expected, received: `${groups}`, hint: "Choose another number." });
  }
  return [...size, channels / groups, filters];
}

function expectType(
  op: string,
  role: string,
  actual: TensorType,
  shape: Shape,
  dtype: DType,
): void {
  if (actual.dtype !== dtype || !sameShape(actual.shape, shape)) {
    const received = `${actual.dtype} ${formatShape(actual.shape)}`;
    throw new ShapeError({ op, expected: `${role} as ${dtype} ${formatShape(shape)}`, received });
  }
}

function sizesOf(weights: Shape): { taps: number; perGroup: number; filters: number } {
  const [height, width, perGroup, filters] = weights as readonly [number, number, number, number];
  return { taps: height * width, perGroup, filters };
}

/** The kernels keep such weights [patch, filters] in the backward directions too. */
function isDepthwise(weights: Shape, groups: number): boolean {
  const { perGroup, filters } = sizesOf(weights);
  return groups > 1 && perGroup === 1 && filters === groups;
}

function asMatrix(lowering: Lowering, weights: View): View {
  const { taps, perGroup, filters } = sizesOf(weights.shape);
  return lowering.dense(weights, [taps * perGroup, filters]);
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
  lowering.emit({
    kernel,
    inputs: inputs.map((input) => lowering.dense(input)),
    outputs: [output],
    attributes,
  });
  return output;
}

const forwardOp = defineOp({
  name: "conv2d",
  description:
    "Cross-correlates NHWC images with weights [height, width, channels per group, filters].",
  options: convolutionOptions,
  arity: 2,
  infer(inputs, options) {
    const [{ dtype }, weights] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const images = imageShapeOf("conv2d", itemAt(inputs, 0));
    const filters = imageShapeOf("conv2d", weights).channels;
    expectType(
      "conv2d",
      "weights",
      weights,
      weightShape("conv2d", images.channels, filters, options),
      dtype,
    );
    return [{ shape: slidShape("conv2d", images, options, filters), dtype }];
  },
  gradient({ inputs, upstream, options }) {
    const [images, weights] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const { size } = imageShapeOf("conv2d", images);
    return [
      conv2dTransposed(upstream, weights, options, size),
      byWeights(images, upstream, options),
    ];
  },
  lower({ lowering, inputs, results, options }) {
    const operands = [itemAt(inputs, 0), asMatrix(lowering, itemAt(inputs, 1))];
    return [emit(lowering, "convolve", operands, itemAt(results, 0), options)];
  },
});

const transposedOp = defineOp({
  name: "conv2dTransposed",
  description: "The transpose of conv2d as a map of its images, which is its gradient by them.",
  options: convolutionOptions.extend({ imageSize: imageSizeOption }),
  arity: 2,
  infer(inputs, options) {
    const op = "conv2dTransposed";
    const [filtered, weights] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const { batch, channels: filters } = imageShapeOf(op, filtered);
    const channels = imageShapeOf(op, weights).size[1] * options.groups;
    const images: ImageShape = { batch, size: options.imageSize, channels };
    expectType(op, "weights", weights, weightShape(op, channels, filters, options), filtered.dtype);
    expectType(op, "images", filtered, slidShape(op, images, options, filters), filtered.dtype);
    return [{ shape: [batch, ...options.imageSize, channels], dtype: filtered.dtype }];
  },
  gradient({ inputs, upstream, options: { imageSize: _, ...options } }) {
    return [
      conv2d(upstream, itemAt(inputs, 1), options),
      byWeights(upstream, itemAt(inputs, 0), options),
    ];
  },
  lower({ lowering, inputs, results, options }) {
    const [filtered, weights, result] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(results, 0)];
    const mirrored = mirror(options, options.imageSize, filtered.shape);
    if (mirrored !== undefined) {
      const flipped = asMatrix(lowering, flip(lowering.dense(weights)));
      return [emit(lowering, "convolve", [filtered, flipped], result, mirrored)];
    }
    const matrix = asMatrix(lowering, weights);
    const turned = isDepthwise(weights.shape, options.groups)
      ? matrix
      : permuteView(matrix, [1, 0]);
    return [emit(lowering, "convolveBackward", [filtered, turned], result, options)];
  },
});

/** The plain convolution that equals a transposed one, if there is one that wastes little. */
function mirror(options: Convolution, imageSize: Pair, filtered: Shape): Convolution | undefined {
  const reach = reachOf(options);
  const before = eachAxis((axis) => reach[axis] - 1 - options.before[axis]);
  const waste = (imageSize[0] * imageSize[1]) / (Number(filtered[1]) * Number(filtered[2]));
  const isPlain = options.groups === 1 && options.stride.every((stride) => stride === 1);
  return isPlain && waste <= MOST_WASTE && Math.min(...before) >= 0
    ? { ...options, before }
    : undefined;
}

/** Dense weights with the window reversed, and channels and filters swapped. */
function flip(weights: View): View {
  const [down = 0, across = 0, ...rest] = rowMajorStrides(weights.shape).map(Number);
  const lastTap = (sizesOf(weights.shape).taps - 1) * across;
  const reversed = {
    ...weights,
    offset: Number(weights.offset) + lastTap,
    strides: [-down, -across, ...rest],
  };
  return permuteView(reversed, [0, 1, 3, 2]);
}

const byWeightsOp = defineOp({
  name: "conv2dByWeights",
  description:
    "The gradient of conv2d by its weights, from its images and the gradient by its result.",
  options: convolutionOptions,
  arity: 2,
  infer(inputs, options) {
    const op = "conv2dByWeights";
    const [{ dtype }, filtered] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const images = imageShapeOf(op, itemAt(inputs, 0));
    const filters = imageShapeOf(op, filtered).channels;
    expectType(op, "a gradient", filtered, slidShape(op, images, options, filters), dtype);
    return [{ shape: weightShape(op, images.channels, filters, options), dtype }];
  },
  gradient({ inputs, upstream, options }) {
    const [images, filtered] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const { size } = imageShapeOf("conv2dByWeights", images);
    return [conv2dTransposed(filtered, upstream, options, size), conv2d(images, upstream, options)];
  },
  lower({ lowering, inputs, results, options }) {
    const { shape, dtype } = itemAt(results, 0);
    const { taps, perGroup, filters } = sizesOf(shape);
    const order = isDepthwise(shape, options.groups) ? [0, 1] : [1, 0];
    const layout = order.map((axis) => itemAt([taps * perGroup, filters], axis));
    const partsType = { shape: [WEIGHT_GRADIENT_PARTS, ...layout], dtype };
    const parts = emit(lowering, "convolveByWeights", inputs, partsType, options);
    const size = taps * perGroup * filters;
    const total = lowering.temporary({ shape: [1, size], dtype });
    lowering.emit({
      kernel: "reduce",
      inputs: [lowering.dense(parts, [1, WEIGHT_GRADIENT_PARTS, size])],
      outputs: [total],
      attributes: { op: "sum" },
    });
    return [lowering.dense(permuteView(lowering.dense(total, layout), order), shape)];
  },
});

export function conv2d(images: Tensor, weights: Tensor, options: Convolution): Tensor {
  return apply(forwardOp, [images, weights], options);
}

/** `options` and `imageSize` describe the conv2d that this undoes in shape. */
export function conv2dTransposed(
  filtered: Tensor,
  weights: Tensor,
  options: Convolution,
  imageSize: Pair,
): Tensor {
  return apply(transposedOp, [filtered, weights], { ...options, imageSize });
}

function byWeights(images: Tensor, filtered: Tensor, options: Convolution): Tensor {
  return apply(byWeightsOp, [images, filtered], options);
}

export const convolutionOps: readonly Op[] = [forwardOp, transposedOp, byWeightsOp];
