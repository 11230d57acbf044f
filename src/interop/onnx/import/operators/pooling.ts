import * as z from "zod";
import { isFloat } from "../../../../engine/dtype.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { divide } from "../../../../ops/arithmetic.js";
import { fill } from "../../../../ops/leaves.js";
import { cast } from "../../../../ops/logic.js";
import { maxPool, sumPool } from "../../../../ops/pooling.js";
import { max, mean, type ReduceOptions } from "../../../../ops/reductions.js";
import { eachAxis, type Pair, reachOf, type Window } from "../../../../ops/window.js";
import { range } from "../../../../support/lists.js";
import { channelsFirst, channelsLast } from "../layout.js";
import {
  type AttributesOf,
  flag,
  type NodeUse,
  type Operator,
  type Operators,
  operator,
} from "../operator.js";
import {
  imageSize,
  imagesOf,
  perAxis,
  resultFrom,
  slide,
  statedWindow,
  windowFields,
  windowOver,
} from "./windows.js";

const poolFields = { ...windowFields, kernel_shape: perAxis, ceil_mode: flag(false) };

interface Pool {
  readonly images: Tensor;
  readonly window: Window;
  /** The part of the window's padding that only rounding up the result's size has added. */
  readonly overhang: Pair;
}

function poolOf(node: NodeUse, given: AttributesOf<typeof poolFields>): Pool {
  const images = imagesOf(node);
  const window = windowOver(images, statedWindow(node, given, given.kernel_shape), given);
  const { before, after, stride } = window;
  const overhang = eachAxis((axis) => {
    if (!given.ceil_mode || stride[axis] === 1) {
      return 0;
    }
    const end = before[axis] + imageSize(images)[axis];
    const room = end + after[axis] - reachOf(window)[axis];
    const lastStart = Math.ceil(room / stride[axis]) * stride[axis];
    // No window may start in the padding.
    return lastStart < end ? lastStart - room : 0;
  });
  const widened = eachAxis((axis) => after[axis] + overhang[axis]);
  return { images, window: { ...window, after: widened }, overhang };
}

/** How many of each window's taps count towards its mean. */
function tapCounts({ images, window, overhang }: Pool, countsPadding: boolean): Tensor | number {
  const uncounted = countsPadding ? overhang : [...window.before, ...window.after];
  if (uncounted.every((amount) => amount === 0)) {
    return window.size[0] * window.size[1];
  }
  if (!countsPadding) {
    const ones = fill(1, [1, ...images.shape.slice(1, 3), 1], images.dtype);
    return slide(ones, window, 0, sumPool);
  }
  const padded = eachAxis(
    (axis) => imageSize(images)[axis] + window.before[axis] + window.after[axis] - overhang[axis],
  );
  const ones = fill(1, [1, ...padded, 1], images.dtype);
  return sumPool(ones, { ...window, before: [0, 0], after: overhang });
}

function globalPool(reduce: (x: Tensor, options: ReduceOptions) => Tensor): Operator {
  return operator({}, (node) => {
    const x = channelsLast(node.input(0));
    return channelsFirst(reduce(x, { axes: range(x.shape.length).slice(1, -1), keepDims: true }));
  });
}

export const poolingOperators: Operators = {
  AveragePool: operator({ ...poolFields, count_include_pad: flag(false) }, (node, given) => {
    const pool = poolOf(node, given);
    const sums = slide(pool.images, pool.window, 0, sumPool);
    return resultFrom(node, divide(sums, tapCounts(pool, given.count_include_pad)));
  }),
  GlobalAveragePool: globalPool(mean),
  GlobalMaxPool: globalPool(max),
  MaxPool: operator({ ...poolFields, storage_order: z.literal(0).optional() }, (node, given) => {
    const { images, window } = poolOf(node, given);
    const floats = isFloat(images.dtype) ? images : cast(images, "float32");
    return resultFrom(node, cast(slide(floats, window, -Infinity, maxPool), images.dtype));
  }),
};
