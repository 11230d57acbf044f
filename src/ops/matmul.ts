import { promote } from "../engine/dtype.js";
import { defineOp } from "../graph/op.js";
import {
  elementCount,
  formatShapes,
  ShapeError,
  type TensorType,
  tryBroadcast,
} from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { broadcastView, type View } from "../graph/view.js";
import { itemAt } from "../support/lists.js";
import { noOptions } from "./elementwise.js";
import { expandDims, reshape, swapAxes } from "./shaping.js";

function mismatch(inputs: readonly TensorType[]): ShapeError {
  return new ShapeError({
    op: "matmul",
    expected: "[…, rows, depth] and […, depth, columns]",
    received: formatShapes(inputs),
    hint: "The two depths must be equal, and the leading axes must broadcast.",
  });
}

export const matmulOp = defineOp({
  name: "matmul",
  description: "The matrix product over the last two axes. The leading axes broadcast.",
  options: noOptions,
  arity: 2,
  infer(inputs) {
    const [left, right] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const leading = tryBroadcast(inputs.map(({ shape }) => shape.slice(0, -2)));
    const areMatrices = inputs.every(({ shape }) => shape.length >= 2);
    if (!areMatrices || leading === undefined || left.shape.at(-1) !== right.shape.at(-2)) {
      throw mismatch(inputs);
    }
    const shape = [...leading, itemAt(left.shape, -2), itemAt(right.shape, -1)];
    return [{ shape, dtype: promote(left.dtype, right.dtype, "float32") }];
  },
  gradient({ inputs, upstream }) {
    const turned = inputs.map((input) => swapAxes(input, -1, -2));
    return [matmul(upstream, itemAt(turned, 1)), matmul(itemAt(turned, 0), upstream)];
  },
  lower({ lowering, inputs, results }) {
    const { shape, dtype } = itemAt(results, 0);
    const operands = inputs.map((input): View => {
      const typed =
        input.storage.dtype === dtype ? input : lowering.dense(input, input.shape, dtype);
      return broadcastView(typed, [...shape.slice(0, -2), ...input.shape.slice(-2)]);
    });
    const output = lowering.temporary({ shape, dtype });
    lowering.emit({ kernel: "matmul", inputs: operands, outputs: [output] });
    return [output];
  },
});

/** As in NumPy, a vector on the left is a row and one on the right a column. */
export function matmul(left: Tensor, right: Tensor): Tensor {
  const depth = left.shape.at(-1);
  if (depth === undefined || depth !== right.shape.at(right.shape.length === 1 ? -1 : -2)) {
    throw mismatch([left, right]);
  }
  if (right.shape.length === 1) {
    return reshape(matmul(left, expandDims(right, 1)), left.shape.slice(0, -1));
  }
  if (right.shape.length === 2 && left.shape.length !== 2) {
    // One tall product is faster than many short ones, and so is its gradient.
    const leading = left.shape.slice(0, -1);
    const rows = matmul(reshape(left, [elementCount(leading), depth]), right);
    return reshape(rows, [...leading, itemAt(right.shape, 1)]);
  }
  if (left.shape.length === 1) {
    return reshape(matmul(expandDims(left, 0), right), right.shape.toSpliced(-2, 1));
  }
  return apply(matmulOp, [left, right], {});
}
