// Operators that make values out of attributes and shapes.

import * as z from "zod";
import type { DType } from "../../../../engine/dtype.js";
import type { Dim } from "../../../../graph/dims.js";
import { elementCount, isFixed } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { add, multiply } from "../../../../ops/arithmetic.js";
import { countUp } from "../../../../ops/cumsum.js";
import { constant, fill, sizeOf } from "../../../../ops/leaves.js";
import { cast } from "../../../../ops/logic.js";
import { broadcast, reshape } from "../../../../ops/shaping.js";
import { stack } from "../../../../ops/slicing.js";
import { ElementType, type TensorProto } from "../../schema.js";
import { float, ints, type NodeUse, type Operators, only, operator } from "../operator.js";
import { Refusal } from "../refusal.js";

const storedTensor = z.custom<TensorProto>(
  (value) => typeof value === "object" && value !== null && "dataType" in value,
);

export function sizeAs(size: Dim, dtype: DType = "int64"): Tensor {
  return typeof size === "number" ? fill(size, [], dtype) : cast(sizeOf(size), dtype);
}

function dimsOf(value: number | number[]): number[] {
  return Array.isArray(value) ? [value.length] : [];
}

function floatsProto(value: number | number[]): TensorProto {
  return { dataType: ElementType.float32, dims: dimsOf(value), floatData: [value].flat() };
}

function intsProto(value: number | number[]): TensorProto {
  return { dataType: ElementType.int64, dims: dimsOf(value), int64Data: [value].flat() };
}

function rangeLength(node: NodeUse): Dim {
  const [start, step] = [node.number(0, "a start"), node.number(2, "a step")];
  const limit = only(node.sizes(1, "a limit"), "the limit");
  if (typeof limit === "number") {
    // The quotient is rounded as the operands are, which decides whether the last value fits.
    const round = node.input(0).dtype === "float32" ? Math.fround : Number;
    return Math.max(Math.ceil(round(round(limit - start) / step)), 0);
  }
  if (start !== 0 || step !== 1) {
    throw new Refusal("an open limit that is not counted from 0 in steps of 1");
  }
  return limit;
}

export const constantOperators: Operators = {
  Constant: operator(
    {
      value: storedTensor.optional(),
      value_float: float.transform(floatsProto).optional(),
      value_floats: z.array(float).transform(floatsProto).optional(),
      value_int: z.number().transform(intsProto).optional(),
      value_ints: ints.transform(intsProto).optional(),
    },
    (node, values) =>
      node.scope.constant(node.proto.output?.[0] ?? "", only(Object.values(values), "a constant")),
  ),
  ConstantOfShape: operator({ value: storedTensor.optional() }, (node, { value }) => {
    const element = value === undefined ? fill(0) : reshape(node.scope.constant("", value), []);
    return broadcast(element, node.sizes(0, "a shape"));
  }),
  // `stash_type` concerns only 16-bit floats, which are refused.
  Range: operator({ stash_type: z.int().optional() }, (node) => {
    const start = node.input(0, "state");
    const counts = cast(countUp(rangeLength(node)), start.dtype);
    return add(start, multiply(counts, node.input(2, "state")));
  }),
  Shape: operator({ start: z.number().default(0), end: z.number().optional() }, (node, span) => {
    const sizes = node.input(0).shape.slice(span.start, span.end);
    if (isFixed(sizes)) {
      return constant(sizes, [sizes.length], "int64");
    }
    return stack(
      sizes.map((size) => sizeAs(size)),
      0,
    );
  }),
  Size: operator({}, (node) => sizeAs(elementCount(node.input(0).shape))),
};
