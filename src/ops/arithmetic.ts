import { defineOp, type Op } from "../graph/op.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import {
  type Binary,
  defineBinary,
  defineTernary,
  defineUnary,
  noOptions,
  type Operand,
  type Ternary,
  type Unary,
} from "./elementwise.js";
import { equal, less, where } from "./logic.js";

export const negate: Unary = defineUnary("negate", {
  description: "−x",
  result: "same",
  gradient: (upstream) => negate(upstream),
});

export const sign = defineUnary("sign", { description: "−1, 0 or 1.", result: "same" });

export const abs = defineUnary("abs", {
  description: "|x|",
  result: "same",
  gradient: (upstream, x) => multiply(upstream, sign(x)),
});

export const add = defineBinary("add", {
  description: "x + y",
  result: "same",
  gradient: (upstream) => [upstream, upstream],
});

export const subtract = defineBinary("subtract", {
  description: "x − y",
  result: "same",
  gradient: (upstream) => [upstream, negate(upstream)],
});

export const multiply: Binary = defineBinary("multiply", {
  description: "x · y",
  result: "same",
  gradient: (upstream, x, y) => [multiply(upstream, y), multiply(upstream, x)],
});

export const divide: Binary = defineBinary("divide", {
  description: "x / y",
  result: "float",
  gradient(upstream, _, y, result) {
    const scaled = divide(upstream, y);
    return [scaled, negate(multiply(scaled, result))];
  },
});

export const multiplyAdd: Ternary = defineTernary("multiplyAdd", {
  description: "x · y + z, rounded once.",
  result: "same",
  gradient: (upstream, x, y) => [multiply(upstream, y), multiply(upstream, x), upstream],
});

export const floorDivide = defineBinary("floorDivide", {
  description: "x / y, rounded down. An integer divided by 0 gives 0.",
  result: "same",
});

export const remainder = defineBinary("remainder", {
  description: "x modulo y, with the sign of y.",
  result: "same",
  gradient: (upstream, x, y) => [upstream, negate(multiply(upstream, floorDivide(x, y)))],
});

/** A tie shares the gradient equally. */
function gradientOfLarger(upstream: Tensor, x: Tensor, other: Tensor): Tensor {
  return where(less(x, other), 0, where(equal(x, other), multiply(upstream, 0.5), upstream));
}

export const maximum = defineBinary("maximum", {
  description: "The larger of x and y; NaN if either is.",
  result: "same",
  gradient: (upstream, x, y) => [
    gradientOfLarger(upstream, x, y),
    gradientOfLarger(upstream, y, x),
  ],
});

export const minimum = defineBinary("minimum", {
  description: "The smaller of x and y; NaN if either is.",
  result: "same",
  gradient: (upstream, x, y) => [
    gradientOfLarger(upstream, y, x),
    gradientOfLarger(upstream, x, y),
  ],
});

// Not maximum(x, 0): this gradient reads the result, so the input need not be kept.
const reluOp = defineOp({
  name: "relu",
  description: "max(x, 0)",
  options: noOptions,
  arity: 1,
  infer: (inputs) => inputs,
  gradient: ({ outputs, upstream }) => [where(less(0, itemAt(outputs, 0)), upstream, 0)],
  lower({ lowering, inputs, results }) {
    const result = itemAt(results, 0);
    return [lowering.element("maximum", [...inputs, lowering.literal(0, result.dtype)], result)];
  },
});

export function relu(x: Tensor): Tensor {
  return apply(reluOp, [x], {});
}

export function square(x: Tensor): Tensor {
  return multiply(x, x);
}

/** The gradient passes wherever x lies within the limits, at the limits too. */
export function clip(x: Tensor, lowest: Operand, highest: Operand): Tensor {
  return where(less(highest, x), highest, where(less(x, lowest), lowest, x));
}

export const arithmeticOps: readonly Op[] = [
  ...[negate, sign, abs, add, subtract, multiply, divide, multiplyAdd].map(({ op }) => op),
  ...[floorDivide, remainder, maximum, minimum].map(({ op }) => op),
  reluOp,
];
