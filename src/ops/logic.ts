// Comparisons, choice and conversion.

import * as z from "zod";
import type { DType } from "../engine/dtype.js";
import { defineOp, type Op } from "../graph/op.js";
import { dtypeSchema } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import { defineBinary, defineTernary, noOptions, type Operand, toTensors } from "./elementwise.js";

export const equal = defineBinary("equal", { description: "x = y", result: "bool" });
export const notEqual = defineBinary("notEqual", { description: "x ≠ y", result: "bool" });
export const less = defineBinary("less", { description: "x < y", result: "bool" });
export const lessEqual = defineBinary("lessEqual", { description: "x ≤ y", result: "bool" });

export function greater(x: Operand, y: Operand): Tensor {
  return less(y, x);
}

export function greaterEqual(x: Operand, y: Operand): Tensor {
  return lessEqual(y, x);
}

const choose = defineTernary("where", {
  description: "The second input where the first is true, else the third.",
  result: "same",
  gradient: (upstream, test) => [undefined, where(test, upstream, 0), where(test, 0, upstream)],
});

export function where(test: Tensor, ifTrue: Operand, ifFalse: Operand): Tensor {
  const branches = toTensors([ifTrue, ifFalse]);
  return choose(cast(test, "bool"), itemAt(branches, 0), itemAt(branches, 1));
}

const castOp = defineOp({
  name: "cast",
  description:
    "Converts to another type. Floats truncate and saturate, NaN gives 0, integers wrap.",
  options: z.strictObject({ dtype: dtypeSchema }),
  arity: 1,
  infer: (inputs, { dtype }) => [{ shape: itemAt(inputs, 0).shape, dtype }],
  gradient: ({ upstream }) => [upstream],
  lower({ lowering, inputs, results }) {
    const [input, result] = [itemAt(inputs, 0), itemAt(results, 0)];
    const { dtype } = input.storage;
    if (result.dtype === "bool") {
      return [lowering.element("notEqual", [input, lowering.literal(0, dtype)], result, dtype)];
    }
    return [lowering.dense(input, result.shape, result.dtype)];
  },
});

export function cast(x: Tensor, dtype: DType): Tensor {
  return x.dtype === dtype ? x : apply(castOp, [x], { dtype });
}

const stopGradientOp = defineOp({
  name: "stopGradient",
  description: "The input, treated as a constant by differentiation.",
  options: noOptions,
  arity: 1,
  infer: (inputs) => inputs,
  lower: ({ inputs }) => inputs,
});

export function stopGradient(x: Tensor): Tensor {
  return apply(stopGradientOp, [x], {});
}

export const logicOps: readonly Op[] = [
  ...[equal, notEqual, less, lessEqual, choose].map(({ op }) => op),
  castOp,
  stopGradientOp,
];
