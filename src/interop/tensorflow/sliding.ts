// Convolutions and pools over images in either layout, with TensorFlow's order of weights.

import { formatShape, isFixed } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { conv2d } from "../../ops/convolution.js";
import { reshape } from "../../ops/shaping.js";
import type { Pair, Window } from "../../ops/window.js";
import { channelsFirst, channelsLast } from "../onnx/import/layout.js";
import { fixedSize, malformed } from "../onnx/import/operator.js";
import { checked, slide, windowOver } from "../onnx/import/operators/windows.js";
import type { Call } from "./operator.js";

export interface Sliding extends Omit<Window, "size"> {
  /** Pads so that a stride of 1 keeps the size, in place of `before` and `after`. */
  readonly isSame: boolean;
  readonly isChannelsFirst: boolean;
}

/** Applies a rule for [batch, height, width, channels]. */
export function onImages(
  x: Tensor,
  isChannelsFirst: boolean,
  rule: (images: Tensor) => Tensor,
): Tensor {
  if (x.shape.length !== 4) {
    malformed("images with 4 axes", formatShape(x.shape));
  }
  return isChannelsFirst ? channelsFirst(rule(channelsLast(x))) : rule(x);
}

export function windowOf(images: Tensor, size: Pair, sliding: Sliding): Window {
  const { stride, dilation, before, after, isSame } = sliding;
  const stated = checked({ size, stride, dilation, before, after });
  return windowOver(images, stated, { auto_pad: isSame ? "SAME_UPPER" : "NOTSET" });
}

/** [height, width, channels, filters] */
export function filterSizes({ shape }: Tensor): readonly [number, number, number, number] {
  const [height = 0, width = 0, channels = 0, filters = 0] = shape.map(Number);
  return shape.length === 4 && isFixed(shape)
    ? [height, width, channels, filters]
    : malformed("weights with 4 axes", formatShape(shape));
}

/** Weights with fewer channels than the images split them into groups. */
export function convolve(x: Tensor, weights: Tensor, sliding: Sliding): Tensor {
  const [height, width, depth] = filterSizes(weights);
  return onImages(x, sliding.isChannelsFirst, (images) => {
    const groups = fixedSize(images.shape[3], "the channels") / depth;
    return slide(images, windowOf(images, [height, width], sliding), 0, (part, window) =>
      conv2d(part, weights, { ...window, groups }),
    );
  });
}

export function convolveDepthwise(x: Tensor, weights: Tensor, sliding: Sliding): Tensor {
  const [height, width, channels, multiplier] = filterSizes(weights);
  return convolve(x, reshape(weights, [height, width, 1, channels * multiplier]), sliding);
}

export interface Pool extends Sliding {
  readonly opType: "MaxPool" | "AveragePool";
  readonly size: Pair;
  readonly countsPadding?: boolean;
}

export function pool(call: Call, given: Pool): Tensor {
  return onImages(call.input(0), given.isChannelsFirst, (images) => {
    const { size, stride, dilation, before, after } = windowOf(images, given.size, given);
    const pooled = call.onnx(given.opType, [channelsFirst(images)], {
      kernel_shape: size,
      strides: stride,
      dilations: dilation,
      pads: [...before, ...after],
      ...(given.countsPadding && { count_include_pad: 1 }),
    });
    return channelsLast(pooled);
  });
}
