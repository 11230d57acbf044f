// Picking entries by index, and the sum that undoes it.

import * as z from "zod";
import { isFloat } from "../engine/dtype.js";
import type { Dim } from "../graph/dims.js";
import { defineOp, type Op } from "../graph/op.js";
import {
  dimSchema,
  elementCount,
  formatShape,
  resolveAxis,
  type Shape,
  ShapeError,
  sameShape,
  shapeAround,
  type TensorType,
} from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt, range } from "../support/lists.js";
import { constant } from "./leaves.js";
import { cast, equal } from "./logic.js";
import { expandDims } from "./shaping.js";

const MOST_INDEXED = 2 ** 31 - 1;

/** Refuses `count` entries of `shape` if int32 indices cannot reach them all. */
export function expectIndexable(op: string, count: Dim, shape: Shape): void {
  if (typeof count === "number" && count > MOST_INDEXED) {
    throw new ShapeError({
      op,
      expected: `at most ${MOST_INDEXED} entries to index`,
      received: formatShape(shape),
      hint: "Work on one part at a time.",
    });
  }
}

export function expectIndices(op: string, { dtype }: TensorType): void {
  if (dtype !== "int32") {
    throw new ShapeError({ op, expected: "int32 indices", received: dtype, hint: "Cast them." });
  }
}

const gatherOp = defineOp({
  name: "gather",
  description: "The entries of one axis that the indices name. The indices' axes replace it.",
  options: z.strictObject({
    axis: z.int().nonnegative().describe("The axis that the indices count along."),
  }),
  arity: 2,
  infer(inputs, { axis }) {
    const [source, indices] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    expectIndices("gather", indices);
    const at = resolveAxis("gather", axis, source.shape);
    return [{ shape: source.shape.toSpliced(at, 1, ...indices.shape), dtype: source.dtype }];
  },
  gradient({ inputs, upstream, options: { axis } }) {
    const size = itemAt(itemAt(inputs, 0).shape, axis);
    return [scatterAdd(upstream, itemAt(inputs, 1), axis, size)];
  },
  lower({ lowering, inputs, results, options: { axis } }) {
    const [source, indices, result] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(results, 0)];
    const output = lowering.temporary(result);
    lowering.emit({
      kernel: "gather",
      inputs: [
        lowering.dense(source, shapeAround(source.shape, axis, 1)),
        lowering.dense(indices, [elementCount(indices.shape)]),
      ],
      outputs: [lowering.dense(output, shapeAround(result.shape, axis, indices.shape.length))],
    });
    return [output];
  },
});

export function gather(source: Tensor, indices: Tensor, axis = 0): Tensor {
  return apply(gatherOp, [source, indices], { axis: resolveAxis("gather", axis, source.shape) });
}

const scatterAddOp = defineOp({
  name: "scatterAdd",
  description: "Zeros with `size` entries along one axis, plus each update at its index.",
  options: z.strictObject({
    axis: z.int().nonnegative().describe("The axis that the indices count along."),
    size: dimSchema.describe("The length of that axis in the result."),
  }),
  arity: 2,
  infer(inputs, { axis, size }) {
    const [{ shape, dtype }, indices] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    expectIndices("scatterAdd", indices);
    const rank = indices.shape.length;
    const fits = axis <= shape.length && sameShape(shape.slice(axis, axis + rank), indices.shape);
    if (!fits || !isFloat(dtype)) {
      throw new ShapeError({
        op: "scatterAdd",
        expected: `float updates with the axes ${formatShape(indices.shape)} from axis ${axis}`,
        received: `${dtype} ${formatShape(shape)}`,
      });
    }
    return [{ shape: shape.toSpliced(axis, rank, size), dtype }];
  },
  gradient: ({ inputs, upstream, options }) => [gather(upstream, itemAt(inputs, 1), options.axis)],
  lower({ lowering, inputs, results, options: { axis } }) {
    const [updates, indices, result] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(results, 0)];
    const output = lowering.temporary(result);
    lowering.emit({
      kernel: "scatterAdd",
      inputs: [
        lowering.dense(updates, shapeAround(updates.shape, axis, indices.shape.length)),
        lowering.dense(indices, [elementCount(indices.shape)]),
      ],
      outputs: [lowering.dense(output, shapeAround(result.shape, axis, 1))],
    });
    return [output];
  },
});

export function scatterAdd(updates: Tensor, indices: Tensor, axis: number, size: Dim): Tensor {
  return apply(scatterAddOp, [updates, indices], { axis, size });
}

/** A new last axis that holds 1 at each index and 0 elsewhere. */
export function oneHot(indices: Tensor, size: number, like: Pick<TensorType, "dtype">): Tensor {
  return cast(equal(expandDims(indices, -1), constant(range(size), [size], "int32")), like.dtype);
}

export const gatherOps: readonly Op[] = [gatherOp, scatterAddOp];
