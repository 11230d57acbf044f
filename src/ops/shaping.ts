// Ops that only change how elements are addressed.

import * as z from "zod";
import { divideDims } from "../graph/dims.js";
import { defineOp, type Op } from "../graph/op.js";
import {
  checkShape,
  elementCount,
  formatShape,
  resolveAxes,
  resolveAxis,
  type Shape,
  ShapeError,
  sameShape,
  shapeSchema,
  tryBroadcast,
} from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { broadcastView, permuteView, reshapeView } from "../graph/view.js";
import { itemAt, range } from "../support/lists.js";

const reshapeOp = defineOp({
  name: "reshape",
  description: "The same elements, in row-major order, in another shape.",
  options: z.strictObject({ shape: shapeSchema }),
  arity: 1,
  infer(inputs, { shape }) {
    const input = itemAt(inputs, 0);
    checkShape("reshape", shape);
    if (elementCount(shape) !== elementCount(input.shape)) {
      throw cannotReshape(input.shape, shape);
    }
    return [{ shape, dtype: input.dtype }];
  },
  gradient: ({ inputs, upstream }) => [reshape(upstream, itemAt(inputs, 0).shape)],
  lower({ lowering, inputs, options: { shape } }) {
    const input = itemAt(inputs, 0);
    return [reshapeView(input, shape) ?? lowering.dense(input, shape)];
  },
});

function cannotReshape(from: Shape, to: Shape): ShapeError {
  return new ShapeError({
    op: "reshape",
    expected: `a shape with the ${elementCount(from)} elements of ${formatShape(from)}`,
    received: formatShape(to),
  });
}

/** Replaces one -1 in `shape` with whatever size makes it hold the elements of `from`. */
export function completeShape(from: Shape, shape: Shape): Shape {
  const unknown = shape.indexOf(-1);
  if (unknown === -1) {
    return shape;
  }
  const size = divideDims(elementCount(from), elementCount(shape.toSpliced(unknown, 1)));
  if (size === undefined || shape.lastIndexOf(-1) !== unknown) {
    throw cannotReshape(from, shape);
  }
  return shape.with(unknown, size);
}

/** One size may be -1. */
export function reshape(x: Tensor, shape: Shape): Tensor {
  const complete = completeShape(x.shape, shape);
  return sameShape(x.shape, complete) ? x : apply(reshapeOp, [x], { shape: complete });
}

/** Inserts an axis of size 1. */
export function expandDims(x: Tensor, axis: number): Tensor {
  const at = resolveAxis("expandDims", axis, x.shape, x.shape.length + 1);
  return reshape(x, x.shape.toSpliced(at, 0, 1));
}

const permuteOp = defineOp({
  name: "permute",
  description: "Reorders the axes: axis i of the result is axis order[i] of the input.",
  options: z.strictObject({
    order: z
      .array(z.int().nonnegative())
      .describe("For each axis of the result, the input's axis that it is."),
  }),
  arity: 1,
  infer(inputs, { order }) {
    const { shape, dtype } = itemAt(inputs, 0);
    if (resolveAxes("permute", order, shape).length !== shape.length) {
      const expected = `every axis of ${formatShape(shape)}`;
      throw new ShapeError({ op: "permute", expected, received: formatShape(order) });
    }
    return [{ shape: order.map((axis) => itemAt(shape, axis)), dtype }];
  },
  gradient({ upstream, options: { order } }) {
    const inverse = range(order.length).map((axis) => order.indexOf(axis));
    return [permute(upstream, inverse)];
  },
  lower: ({ inputs, options }) => [permuteView(itemAt(inputs, 0), options.order)],
});

export function permute(x: Tensor, order: readonly number[]): Tensor {
  return apply(permuteOp, [x], { order: resolveAxes("permute", order, x.shape) });
}

export function swapAxes(x: Tensor, first: number, second: number): Tensor {
  const one = resolveAxis("swapAxes", first, x.shape);
  const other = resolveAxis("swapAxes", second, x.shape);
  return permute(x, range(x.shape.length).with(one, other).with(other, one));
}

const broadcastOp = defineOp({
  name: "broadcast",
  description: "Repeats the input along new leading axes and axes of size 1.",
  options: z.strictObject({ shape: shapeSchema }),
  arity: 1,
  infer(inputs, { shape }) {
    const input = itemAt(inputs, 0);
    checkShape("broadcast", shape);
    const common = tryBroadcast([input.shape, shape]);
    if (common === undefined || !sameShape(common, shape)) {
      const expected = `a shape that broadcasts to ${formatShape(shape)}`;
      throw new ShapeError({ op: "broadcast", expected, received: formatShape(input.shape) });
    }
    return [{ shape, dtype: input.dtype }];
  },
  // Differentiation sums every gradient down to its input's shape.
  gradient: ({ upstream }) => [upstream],
  lower: ({ inputs, options }) => [broadcastView(itemAt(inputs, 0), options.shape)],
});

export function broadcast(x: Tensor, shape: Shape): Tensor {
  return sameShape(x.shape, shape) ? x : apply(broadcastOp, [x], { shape });
}

export const shapingOps: readonly Op[] = [reshapeOp, permuteOp, broadcastOp];
