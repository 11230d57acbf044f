// Where the extremes lie along an axis, and the order of all its values.

import * as z from "zod";
import { defineOp, type Op } from "../graph/op.js";
import { elementCount, formatShape, resolveAxis, ShapeError, shapeAround } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { permuteView } from "../graph/view.js";
import { itemAt, range } from "../support/lists.js";
import { add, multiply } from "./arithmetic.js";
import { countUp } from "./cumsum.js";
import { expectIndexable, gather } from "./gather.js";
import { sizeOf } from "./leaves.js";
import { cast } from "./logic.js";
import { reshape, swapAxes } from "./shaping.js";

const axisSchema = z.int().nonnegative().describe("The axis to work along.");

function defineArgExtreme(name: string, extreme: "largest" | "smallest"): Op<{ axis: number }> {
  return defineOp({
    name,
    description: `The int32 index of the first ${extreme} value along one axis, or of the first NaN.`,
    options: z.strictObject({ axis: axisSchema }),
    arity: 1,
    infer(inputs, { axis }) {
      const { shape } = itemAt(inputs, 0);
      const size = itemAt(shape, resolveAxis(name, axis, shape));
      if (size === 0) {
        const expected = `one value or more along axis ${axis}`;
        throw new ShapeError({ op: name, expected, received: formatShape(shape) });
      }
      expectIndexable(name, size, shape);
      return [{ shape: shape.toSpliced(axis, 1), dtype: "int32" }];
    },
    lower({ lowering, inputs, results, options: { axis } }) {
      const input = itemAt(inputs, 0);
      const lines = shapeAround(input.shape, axis, 1);
      const output = lowering.temporary(itemAt(results, 0));
      lowering.emit({
        kernel: "argExtreme",
        inputs: [lowering.dense(input, lines)],
        outputs: [lowering.dense(output, lines.toSpliced(1, 1))],
        attributes: { largest: Number(extreme === "largest") },
      });
      return [output];
    },
  });
}

const argmaxOp = defineArgExtreme("argmax", "largest");
const argminOp = defineArgExtreme("argmin", "smallest");

export function argmax(x: Tensor, axis: number): Tensor {
  return apply(argmaxOp, [x], { axis: resolveAxis("argmax", axis, x.shape) });
}

export function argmin(x: Tensor, axis: number): Tensor {
  return apply(argminOp, [x], { axis: resolveAxis("argmin", axis, x.shape) });
}

const argsortOp = defineOp({
  name: "argsort",
  description: "The int32 indices that sort one axis. Ties keep their order, and NaN comes last.",
  options: z.strictObject({
    axis: axisSchema,
    descending: z.boolean().describe("Put the largest first."),
  }),
  arity: 1,
  infer(inputs, { axis }) {
    const { shape } = itemAt(inputs, 0);
    expectIndexable("argsort", itemAt(shape, resolveAxis("argsort", axis, shape)), shape);
    return [{ shape, dtype: "int32" }];
  },
  lower({ lowering, inputs, options: { axis, descending } }) {
    const input = itemAt(inputs, 0);
    const last = input.shape.length - 1;
    const swap = range(last + 1)
      .with(axis, last)
      .with(last, axis);
    const turned = permuteView(input, swap);
    const rows = shapeAround(turned.shape, last, 1).slice(0, 2);
    const output = lowering.temporary({ shape: turned.shape, dtype: "int32" });
    lowering.emit({
      kernel: "argsort",
      inputs: [lowering.dense(turned, rows)],
      outputs: [lowering.dense(output, rows)],
      attributes: { descending: Number(descending) },
    });
    return [permuteView(output, swap)];
  },
});

export function argsort(x: Tensor, axis: number, descending = false): Tensor {
  return apply(argsortOp, [x], { axis: resolveAxis("argsort", axis, x.shape), descending });
}

/** A gather by `argsort`, so the gradient follows each value back to its place. */
export function sort(x: Tensor, axis: number, descending = false): Tensor {
  const at = resolveAxis("sort", axis, x.shape);
  expectIndexable("sort", elementCount(x.shape), x.shape);
  const turned = swapAxes(x, at, -1);
  const leading = turned.shape.slice(0, -1);
  const rowSize = cast(sizeOf(itemAt(turned.shape, -1)), "int64");
  const rowStarts = reshape(multiply(countUp(elementCount(leading)), rowSize), [...leading, 1]);
  const positions = cast(add(rowStarts, argsort(turned, -1, descending)), "int32");
  return swapAxes(gather(reshape(turned, [elementCount(x.shape)]), positions), at, -1);
}

export const orderingOps: readonly Op[] = [argmaxOp, argminOp, argsortOp];
