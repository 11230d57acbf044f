// Convolution and pooling for `ops`, with the options of the layers of the same names.

import type * as z from "zod";
import { formatShape, ShapeError } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { enlarge, groupsOption, slidingOptions } from "../nn/layers/convolution.js";
import { averageOverWindows, maxOverWindows, poolOptions } from "../nn/layers/pooling.js";
import { windowOver } from "../nn/layers/window-options.js";
import { conv2d as convolve } from "../ops/convolution.js";
import { imageShapeOf } from "../ops/window.js";
import { guard, TENSOR } from "./guard.js";

const groupedOptions = slidingOptions.extend({ groups: groupsOption });

function kernelOf(op: string, { shape }: Tensor): [number, number] {
  const [height, width] = shape;
  if (shape.length !== 4 || typeof height !== "number" || typeof width !== "number") {
    const expected = "weights of [height, width, channels, filters]";
    throw new ShapeError({ op, expected, received: formatShape(shape) });
  }
  return [height, width];
}

export const conv2d = guard(
  "conv2d",
  (images: Tensor, weights: Tensor, options?: z.input<typeof groupedOptions>): Tensor => {
    const { groups, ...sliding } = groupedOptions.parse(options ?? {});
    const written = { ...sliding, size: kernelOf("conv2d", weights) };
    const window = windowOver(imageShapeOf("conv2d", images).size, written);
    return convolve(images, weights, { ...window, groups });
  },
  [TENSOR, TENSOR, groupedOptions],
);

export const transposedConv2d = guard(
  "transposedConv2d",
  (images: Tensor, weights: Tensor, options?: z.input<typeof slidingOptions>): Tensor => {
    const op = "transposedConv2d";
    const size = kernelOf(op, weights);
    const { channels } = imageShapeOf(op, images);
    if (weights.shape[2] !== channels) {
      const expected = `weights of [height, width, ${channels}, filters]`;
      throw new ShapeError({ op, expected, received: formatShape(weights.shape) });
    }
    return enlarge(images, weights, { ...slidingOptions.parse(options ?? {}), size });
  },
  [TENSOR, TENSOR, slidingOptions],
);

type Pooling = (images: Tensor, options?: z.input<typeof poolOptions>) => Tensor;

function pooling(op: string, pool: typeof maxOverWindows): Pooling {
  const build: Pooling = (images, options) => {
    imageShapeOf(op, images);
    return pool(images, poolOptions.parse(options ?? {}));
  };
  return guard(op, build, [TENSOR, poolOptions]);
}

export const maxPool2d = pooling("maxPool2d", maxOverWindows);
export const averagePool2d = pooling("averagePool2d", averageOverWindows);
