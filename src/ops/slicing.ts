// Ranges of one axis: cutting them out, and putting them together.

import * as z from "zod";
import { promote } from "../engine/dtype.js";
import { addDims, type Dim, multiplyDims, parseDim, subtractDims } from "../graph/dims.js";
import { defineOp, type Op } from "../graph/op.js";
import {
  dimSchema,
  formatShape,
  formatShapes,
  resolveAxis,
  ShapeError,
  sameShape,
  type TensorType,
} from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import type { View } from "../graph/view.js";
import { itemAt } from "../support/lists.js";
import { fill } from "./leaves.js";
import { expandDims } from "./shaping.js";

const axisSchema = z.int().nonnegative().describe("The axis to work along.");

function sliceView(view: View, axis: number, start: Dim, size: Dim): View | undefined {
  const offset = addDims(view.offset, multiplyDims(start, itemAt(view.strides, axis)));
  return offset === undefined ? undefined : { ...view, offset, shape: view.shape.with(axis, size) };
}

function sliceOfDense(view: View, axis: number, start: Dim, size: Dim): View {
  const part = sliceView(view, axis, start, size);
  if (part === undefined) {
    throw new RangeError("a slice of memory at offset 0 always has a simple offset");
  }
  return part;
}

/** What is left of an axis after a range; undefined if the range does not surely fit. */
function restAfter(whole: Dim, start: Dim, size: Dim): Dim | undefined {
  const end = addDims(start, size);
  const rest = end === undefined ? undefined : subtractDims(whole, end);
  const isCount = (dim: Dim): boolean => {
    const { factor } = parseDim(dim);
    return Number.isInteger(factor) && factor >= 0;
  };
  return rest !== undefined && [start, size, rest].every(isCount) ? rest : undefined;
}

const sliceOp = defineOp({
  name: "slice",
  description: "`size` consecutive entries of one axis, from `start`.",
  options: z.strictObject({
    axis: axisSchema,
    start: dimSchema.describe("The first position."),
    size: dimSchema.describe("The number of positions."),
  }),
  arity: 1,
  infer(inputs, { axis, start, size }) {
    const { shape, dtype } = itemAt(inputs, 0);
    if (restAfter(itemAt(shape, resolveAxis("slice", axis, shape)), start, size) === undefined) {
      throw new ShapeError({
        op: "slice",
        expected: `a range within axis ${axis} of ${formatShape(shape)}`,
        received: `${size} entries from ${start}`,
      });
    }
    return [{ shape: shape.with(axis, size), dtype }];
  },
  gradient({ inputs, upstream, options: { axis, start, size } }) {
    const after = restAfter(itemAt(itemAt(inputs, 0).shape, axis), start, size) ?? 0;
    return [pad(upstream, axis, start, after)];
  },
  lower({ lowering, inputs, options: { axis, start, size } }) {
    const input = itemAt(inputs, 0);
    const part = sliceView(input, axis, start, size);
    if (part !== undefined) {
      return [part];
    }
    const copy = lowering.temporary({ shape: input.shape, dtype: input.storage.dtype });
    lowering.copy(input, copy);
    return [sliceOfDense(copy, axis, start, size)];
  },
});

export function slice(x: Tensor, axis: number, start: Dim, size: Dim): Tensor {
  return apply(sliceOp, [x], { axis: resolveAxis("slice", axis, x.shape), start, size });
}

/** Where each part starts along the axis, and then where the last one ends. */
function boundaries(parts: readonly Pick<TensorType, "shape">[], axis: number): Dim[] {
  const first = itemAt(parts, 0).shape;
  const starts: Dim[] = [0];
  for (const { shape } of parts) {
    const fits =
      shape.length === first.length && sameShape(shape.with(axis, 0), first.with(axis, 0));
    const end = fits ? addDims(itemAt(starts, -1), itemAt(shape, axis)) : undefined;
    if (end === undefined) {
      const expected = `shapes that differ only along axis ${axis}`;
      throw new ShapeError({ op: "concat", expected, received: formatShapes(parts) });
    }
    starts.push(end);
  }
  return starts;
}

const concatOp = defineOp({
  name: "concat",
  description: "Joins the inputs along one axis.",
  options: z.strictObject({ axis: axisSchema }),
  arity: "any",
  infer(inputs, { axis }) {
    const { shape } = itemAt(inputs, 0);
    const total = itemAt(boundaries(inputs, resolveAxis("concat", axis, shape)), -1);
    return [
      { shape: shape.with(axis, total), dtype: promote(...inputs.map(({ dtype }) => dtype)) },
    ];
  },
  gradient({ inputs, upstream, options: { axis } }) {
    const starts = boundaries(inputs, axis);
    return inputs.map(({ shape }, index) =>
      slice(upstream, axis, itemAt(starts, index), itemAt(shape, axis)),
    );
  },
  lower({ lowering, inputs, results, options: { axis } }) {
    const output = lowering.temporary(itemAt(results, 0));
    const starts = boundaries(inputs, axis);
    for (const [index, input] of inputs.entries()) {
      const size = itemAt(input.shape, axis);
      lowering.copy(input, sliceOfDense(output, axis, itemAt(starts, index), size));
    }
    return [output];
  },
});

export function concat(parts: readonly Tensor[], axis: number): Tensor {
  const first = parts[0];
  const at = first === undefined ? 0 : resolveAxis("concat", axis, first.shape);
  return apply(concatOp, parts, { axis: at });
}

/** Joins tensors of one shape along a new axis. */
export function stack(parts: readonly Tensor[], axis: number): Tensor {
  if (!parts.every(({ shape }) => sameShape(shape, itemAt(parts, 0).shape))) {
    throw new ShapeError({ op: "stack", expected: "equal shapes", received: formatShapes(parts) });
  }
  const expanded = parts.map((part) => expandDims(part, axis));
  return concat(expanded, axis);
}

export function pad(x: Tensor, axis: number, before: Dim, after: Dim, value = 0): Tensor {
  const at = resolveAxis("pad", axis, x.shape);
  const padding = (size: Dim): Tensor[] =>
    size === 0 ? [] : [fill(value, x.shape.with(at, size), x.dtype)];
  return concat([...padding(before), x, ...padding(after)], at);
}

export const slicingOps: readonly Op[] = [sliceOp, concatOp];
