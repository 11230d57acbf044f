// Convolution and its two gradients. Each is linear in both inputs, so the three are closed under
// differentiation. Weights are [height, width, channels per group, filters].

import * as z from "zod";
import type { DType } from "../engine/dtype.js";
import { defineOp, type Op } from "../graph/op.js";
import { formatShape, type Shape, ShapeError, sameShape, type TensorType } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import {
  type Convolution,
  lowerByWeights,
  lowerForward,
  lowerTransposed,
} from "./convolution-kernels.js";
import {
  type ImageShape,
  imageShapeOf,
  imageSizeOption,
  type Pair,
  slidShape,
  windowOptions,
} from "./window.js";

const convolutionOptions = windowOptions.extend({
  groups: z.int().positive().describe("Channels and filters are divided into this many groups."),
});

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
  lower: lowerForward,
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
  lower: lowerTransposed,
});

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
  lower: lowerByWeights,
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
