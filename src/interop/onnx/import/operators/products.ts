import * as z from "zod";
import { isFloat } from "../../../../engine/dtype.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { add, multiply } from "../../../../ops/arithmetic.js";
import { matmul } from "../../../../ops/matmul.js";
import { swapAxes } from "../../../../ops/shaping.js";
import { flag, type Operators, operator } from "../operator.js";
import { Refusal } from "../refusal.js";

function floatProduct(left: Tensor, right: Tensor): Tensor {
  if (!isFloat(left.dtype)) {
    throw new Refusal(`${left.dtype} values`);
  }
  return matmul(left, right);
}

function turned(x: Tensor, isTurned: boolean): Tensor {
  return isTurned && x.shape.length > 1 ? swapAxes(x, -2, -1) : x;
}

function scaled(x: Tensor, factor: number): Tensor {
  return factor === 1 ? x : multiply(x, factor);
}

export const productOperators: Operators = {
  Gemm: operator(
    {
      alpha: z.number().default(1),
      beta: z.number().default(1),
      transA: flag(false),
      transB: flag(false),
    },
    (node, { alpha, beta, transA, transB }) => {
      const [left, right] = [
        turned(node.input(0), transA),
        turned(node.ranked(1, [2], "weight"), transB),
      ];
      const product = scaled(floatProduct(left, right), alpha);
      const bias = node.optional(2, "bias");
      return bias === undefined || beta === 0 ? product : add(product, scaled(bias, beta));
    },
  ),
  MatMul: operator({}, (node) => floatProduct(node.input(0), node.input(1, "weight"))),
};
