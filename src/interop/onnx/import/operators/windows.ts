// The geometry that convolutions and pools share. A series counts as an image one pixel high.

import * as z from "zod";
import { multiplyDims } from "../../../../graph/dims.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { add, clip, multiply, subtract } from "../../../../ops/arithmetic.js";
import { countUp } from "../../../../ops/cumsum.js";
import { gather } from "../../../../ops/gather.js";
import { cast, equal, where } from "../../../../ops/logic.js";
import { expandDims, reshape } from "../../../../ops/shaping.js";
import {
  eachAxis,
  type Pair,
  reachOf,
  type Window,
  windowOptions,
} from "../../../../ops/window.js";
import { itemAt } from "../../../../support/lists.js";
import { channelsFirst, channelsLast } from "../layout.js";
import {
  type AttributesOf,
  expectLength,
  fixedSize,
  malformed,
  type NodeUse,
} from "../operator.js";
import { Refusal } from "../refusal.js";
import { sizeAs } from "./constants.js";

export const perAxis = z.array(z.int().positive()).min(1).max(2);

export const windowFields = {
  auto_pad: z.enum(["NOTSET", "VALID", "SAME_UPPER", "SAME_LOWER"]).default("NOTSET"),
  dilations: perAxis.optional(),
  kernel_shape: perAxis.optional(),
  pads: z.array(z.int().nonnegative()).max(4).optional(),
  strides: perAxis.optional(),
};

export type WindowAttributes = AttributesOf<typeof windowFields>;

/** The first input as [batch, height, width, channels]. */
export function imagesOf(node: NodeUse): Tensor {
  if (node.input(0).shape.length > 4) {
    throw new Refusal("three or more spatial axes");
  }
  const x = channelsLast(node.ranked(0, [3, 4]));
  return x.shape.length === 3 ? expandDims(x, 1) : x;
}

/** The inverse of `imagesOf`. */
export function resultFrom(node: NodeUse, images: Tensor): Tensor {
  const isSeries = spatialRank(node) === 1;
  return channelsFirst(isSeries ? reshape(images, images.shape.toSpliced(1, 1)) : images);
}

function spatialRank(node: NodeUse): number {
  return node.input(0).shape.length - 2;
}

export function pairOf(node: NodeUse, values: readonly number[] | undefined, absent: number): Pair {
  if (values === undefined) {
    return [absent, absent];
  }
  expectLength(values, spatialRank(node), "the spatial axes");
  return [values.at(-2) ?? absent, itemAt(values, -1)];
}

export function imageSize({ shape }: Tensor): Pair {
  return eachAxis((axis) => fixedSize(shape[axis + 1], "a spatial axis"));
}

/** With the padding that `pads` lists. */
export function statedWindow(
  node: NodeUse,
  given: WindowAttributes,
  size: readonly number[] | undefined,
): Window {
  const rank = spatialRank(node);
  return checked({
    size: pairOf(node, size, 1),
    stride: pairOf(node, given.strides, 1),
    dilation: pairOf(node, given.dilations, 1),
    before: pairOf(node, given.pads?.slice(0, rank), 0),
    after: pairOf(node, given.pads?.slice(rank), 0),
  });
}

export function checked(window: Window): Window {
  return windowOptions.safeParse(window).success
    ? window
    : malformed("a window of a sensible size", JSON.stringify(window));
}

/** Divides each axis's padding between its ends. */
export function withPadding(window: Window, total: Pair, isMoreAfter: boolean): Window {
  const half = isMoreAfter ? Math.floor : Math.ceil;
  const before = eachAxis((axis) => half(total[axis] / 2));
  return { ...window, before, after: eachAxis((axis) => total[axis] - before[axis]) };
}

export function windowOver(images: Tensor, stated: Window, { auto_pad }: WindowAttributes): Window {
  if (!auto_pad.startsWith("SAME")) {
    return auto_pad === "VALID" ? withPadding(stated, [0, 0], true) : stated;
  }
  const reach = reachOf(stated);
  const total = eachAxis((axis) => {
    const stride = stated.stride[axis];
    const afterLastStart = stride === 1 ? 0 : (imageSize(images)[axis] - 1) % stride;
    return Math.max(reach[axis] - 1 - afterLastStart, 0);
  });
  return checked(withPadding(stated, total, auto_pad === "SAME_UPPER"));
}

/**
 * The kernels need fixed sizes, so along an open axis each window becomes an image of its own, with
 * `outside` as its padding. The result must be as long as the input.
 */
export function slide(
  images: Tensor,
  window: Window,
  outside: number,
  kernel: (images: Tensor, window: Window) => Tensor,
): Tensor {
  const [batch = 0, height, time = 0, channels = 0] = images.shape;
  const keepsLength = window.before[1] + window.after[1] === reachOf(window)[1] - 1;
  const isFlat = height === 1 && window.size[0] === 1 && window.before[0] + window.after[0] === 0;
  if (typeof time === "number" || !isFlat || !keepsLength || window.stride[1] !== 1) {
    imageSize(images);
    return kernel(images, window);
  }
  const taps = subtract(multiply(countUp(window.size[1]), window.dilation[1]), window.before[1]);
  const positions = add(expandDims(countUp(time), 1), taps);
  const nearest = clip(positions, 0, subtract(sizeAs(time), 1));
  const picked = gather(images, cast(nearest, "int32"), 2);
  const padded = where(expandDims(equal(positions, nearest), -1), picked, outside);
  const apart = reshape(padded, [multiplyDims(batch, time), 1, window.size[1], channels]);
  const plain = withPadding({ ...window, dilation: [1, 1] }, [0, 0], true);
  return reshape(kernel(apart, plain), [batch, 1, time, -1]);
}
