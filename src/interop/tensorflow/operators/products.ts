import * as z from "zod";
import type { Tensor } from "../../../graph/tensor.js";
import { swapAxes } from "../../../ops/shaping.js";
import { einsum } from "../../shared/einsum.js";
import { type Call, hint, type Operators, off, operator } from "../operator.js";

/** Of the first two inputs, each with its last two axes swapped if that is asked for. */
export function matrixProduct(call: Call, turnsLeft: boolean, turnsRight: boolean): Tensor {
  const operands = [turnsLeft, turnsRight].map((isTurned, position) =>
    isTurned ? swapAxes(call.input(position), -2, -1) : call.input(position),
  );
  return call.onnx("MatMul", operands);
}

const batched = operator({ adj_x: off, adj_y: off, grad_x: hint, grad_y: hint }, (call, given) =>
  matrixProduct(call, given.adj_x, given.adj_y),
);

export const productOperators: Operators = {
  MatMul: operator(
    { transpose_a: off, transpose_b: off, grad_a: hint, grad_b: hint },
    (call, given) => matrixProduct(call, given.transpose_a, given.transpose_b),
  ),
  BatchMatMul: batched,
  BatchMatMulV2: batched,
  Einsum: operator({ equation: z.string() }, (call, { equation }) =>
    einsum(equation, call.inputs()),
  ),
};
