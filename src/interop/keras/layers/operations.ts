// Operations between layers: arithmetic such as `x + y`, and the logic in which Keras 3 stores masks.

import * as z from "zod";
import type { Tensor } from "../../../graph/tensor.js";
import { add, divide, multiply, subtract } from "../../../ops/arithmetic.js";
import { fill } from "../../../ops/leaves.js";
import { cast, notEqual } from "../../../ops/logic.js";
import { broadcast, expandDims } from "../../../ops/shaping.js";
import { concat } from "../../../ops/slicing.js";
import { axisList, type Definition, type Definitions, define, Value } from "../definition.js";
import { leavesOf } from "../structure.js";
import { allAlong, anyAlong, both, either } from "./masks.js";

function binary(
  combine: (left: Tensor, right: Tensor) => Tensor,
  dtype: "float32" | "bool" = "float32",
): Definition {
  return define(
    {},
    {
      keywords: ["y"],
      build({ positional, keywords, unsupported, dialect }) {
        const operands = leavesOf([positional, keywords.y ?? []]);
        const [left, right, ...rest] = operands.map((operand) => {
          if (operand instanceof Value) {
            return cast(operand.tensor, dtype);
          }
          return typeof operand === "number" ? fill(operand, [], dtype) : undefined;
        });
        if (left === undefined || right === undefined || rest.length > 0) {
          throw unsupported("an operand that is neither a tensor nor one number");
        }
        const isMasked = operands.some((operand) => operand instanceof Value && operand.mask);
        if (isMasked && dialect.major < 3) {
          throw unsupported("a mask");
        }
        return combine(left, right);
      },
    },
  );
}

function reduction(reduce: typeof anyAlong): Definition {
  return define(
    { axis: axisList, keepdims: z.boolean().default(false) },
    { takesAnyType: true, build: ({ x }, { axis, keepdims }) => reduce(x, axis, keepdims) },
  );
}

/** Whoever reads it casts it to the type that it needs. */
function filled(value: number): Definition {
  return define({}, { keywords: ["dtype"], build: ({ x }) => fill(value, x.shape) });
}

export const operations: Definitions = {
  "ops.Add": binary(add),
  "ops.Subtract": binary(subtract),
  "ops.Multiply": binary(multiply),
  "ops.Divide": binary(divide),
  "ops.TrueDivide": binary(divide),
  "ops.NotEqual": binary(notEqual),
  "ops.LogicalAnd": binary(both, "bool"),
  "ops.LogicalOr": binary(either, "bool"),
  "ops.Any": reduction(anyAlong),
  "ops.All": reduction(allAlong),
  "ops.ZerosLike": filled(0),
  "ops.OnesLike": filled(1),
  "ops.ExpandDims": define(
    { axis: z.int() },
    { takesAnyType: true, build: ({ x }, { axis }) => expandDims(x, axis) },
  ),
  "ops.BroadcastTo": define(
    { shape: z.array(z.int().positive().nullable()) },
    {
      takesAnyType: true,
      build: ({ x }, { shape }) =>
        broadcast(
          x,
          shape.map((size, axis) => size ?? x.shape[axis] ?? 1),
        ),
    },
  ),
  "ops.Concatenate": define(
    { axis: z.int() },
    {
      build: ({ inputs }, { axis }) =>
        concat(
          inputs.map(({ tensor }) => tensor),
          axis,
        ),
    },
  ),
  "tf.__operators__.add": binary(add),
  "tf.math.add": binary(add),
  "tf.math.subtract": binary(subtract),
  "tf.math.multiply": binary(multiply),
  "tf.math.truediv": binary(divide),
};
