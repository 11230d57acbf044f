import * as z from "zod";
import { promote } from "../engine/dtype.js";
import type { Dim } from "../graph/dims.js";
import { defineOp } from "../graph/op.js";
import { resolveAxis, shapeAround } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import { subtract } from "./arithmetic.js";
import { fill } from "./leaves.js";

export const cumsumOp = defineOp({
  name: "cumsum",
  description: "The running sum along one axis, from either end. Integers are summed as int64.",
  options: z.strictObject({
    axis: z.int().nonnegative().describe("The axis to sum along."),
    reverse: z.boolean().describe("Start from its end."),
  }),
  arity: 1,
  infer(inputs, { axis }) {
    const { shape, dtype } = itemAt(inputs, 0);
    resolveAxis("cumsum", axis, shape);
    return [{ shape, dtype: promote(dtype, "int64") }];
  },
  gradient: ({ upstream, options }) => [cumsum(upstream, options.axis, !options.reverse)],
  lower({ lowering, inputs, results, options: { axis, reverse } }) {
    const result = itemAt(results, 0);
    const lines = shapeAround(result.shape, axis, 1);
    const output = lowering.temporary(result);
    lowering.emit({
      kernel: "cumsum",
      inputs: [lowering.dense(itemAt(inputs, 0), lines, result.dtype)],
      outputs: [lowering.dense(output, lines)],
      attributes: { reverse: Number(reverse) },
    });
    return [output];
  },
});

export function cumsum(x: Tensor, axis: number, reverse = false): Tensor {
  return apply(cumsumOp, [x], { axis: resolveAxis("cumsum", axis, x.shape), reverse });
}

/** 0, 1, … count - 1 as int64, for a count that may be symbolic. */
export function countUp(count: Dim): Tensor {
  return subtract(cumsum(fill(1, [count], "int64"), 0), 1);
}
