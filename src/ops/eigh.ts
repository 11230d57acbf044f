import { isFloat } from "../engine/dtype.js";
import { defineOp } from "../graph/op.js";
import { elementCount, formatShape, ShapeError } from "../graph/shape.js";
import { Node, type Tensor } from "../graph/tensor.js";
import { permuteView } from "../graph/view.js";
import { itemAt, range } from "../support/lists.js";
import { add, divide, multiply, subtract } from "./arithmetic.js";
import { countUp } from "./cumsum.js";
import { noOptions } from "./elementwise.js";
import { equal, where } from "./logic.js";
import { matmul } from "./matmul.js";
import { expandDims, swapAxes } from "./shaping.js";

export const eighOp = defineOp({
  name: "eigh",
  description:
    "The rising eigenvalues, and the unit eigenvectors as columns, of the symmetric part of " +
    "each matrix. A vector's entry of largest magnitude is positive.",
  options: noOptions,
  arity: 1,
  infer(inputs) {
    const { shape, dtype: given } = itemAt(inputs, 0);
    if (shape.length < 2 || shape.at(-1) !== shape.at(-2)) {
      const expected = "square matrices […, size, size]";
      throw new ShapeError({ op: "eigh", expected, received: formatShape(shape) });
    }
    const dtype = isFloat(given) ? given : "float64";
    return [
      { shape: shape.slice(0, -1), dtype },
      { shape, dtype },
    ];
  },
  // The part that comes from the vectors is not finite where eigenvalues repeat.
  gradient({ outputs, gradients: [byValues, byVectors] }) {
    const [values, vectors] = [itemAt(outputs, 0), itemAt(outputs, 1)];
    const rows = swapAxes(vectors, -1, -2);
    const positions = countUp(itemAt(values.shape, -1));
    const isDiagonal = equal(expandDims(positions, 1), positions);
    const gaps = where(isDiagonal, 1, subtract(expandDims(values, -2), expandDims(values, -1)));
    const inEigenbasis = where(
      isDiagonal,
      byValues === undefined ? 0 : expandDims(byValues, -1),
      byVectors === undefined ? 0 : divide(matmul(rows, byVectors), gaps),
    );
    const slope = matmul(matmul(vectors, inEigenbasis), rows);
    return [multiply(add(slope, swapAxes(slope, -1, -2)), 0.5)];
  },
  lower({ lowering, inputs, results }) {
    const { shape, dtype } = itemAt(results, 1);
    const size = itemAt(shape, -1);
    const matrices = [elementCount(shape.slice(0, -2)), size, size];
    const values = lowering.temporary({ shape: matrices.slice(0, 2), dtype: "float64" });
    const rows = lowering.temporary({ shape: matrices, dtype: "float64" });
    lowering.emit({
      kernel: "eigh",
      inputs: [lowering.dense(itemAt(inputs, 0), matrices, "float64")],
      outputs: [values, rows],
    });
    const swap = [...range(shape.length - 2), shape.length - 1, shape.length - 2];
    return [
      lowering.dense(values, shape.slice(0, -1), dtype),
      permuteView(lowering.dense(rows, shape, dtype), swap),
    ];
  },
});

export function eigh(x: Tensor): { values: Tensor; vectors: Tensor } {
  const { outputs } = new Node(eighOp, [x], {});
  return { values: itemAt(outputs, 0), vectors: itemAt(outputs, 1) };
}
