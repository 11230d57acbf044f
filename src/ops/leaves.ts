// The ops that have no inputs.

import * as z from "zod";
import { createArray, type DType, type TypedArray } from "../engine/dtype.js";
import type { Dim } from "../graph/dims.js";
import { defineOp, type Op } from "../graph/op.js";
import {
  checkShape,
  dimSchema,
  dtypeSchema,
  fixedCount,
  formatShape,
  type Shape,
  ShapeError,
  shapeSchema,
  type TensorType,
} from "../graph/shape.js";
import { apply, type Node, type Tensor } from "../graph/tensor.js";
import { broadcastView, denseView, type Storage, type View } from "../graph/view.js";

interface NamedOptions extends TensorType {
  readonly name: string;
}

function namedOp(name: string, description: string): Op<NamedOptions> {
  return defineOp<NamedOptions>({
    name,
    description,
    options: z.strictObject({
      name: z.string().describe("What its values are supplied under."),
      shape: shapeSchema,
      dtype: dtypeSchema,
    }),
    arity: 0,
    infer(_, { shape, dtype }) {
      checkShape(name, shape);
      return [{ shape, dtype }];
    },
    lower: ({ lowering, options }) => [lowering.named(options.name, options)],
  });
}

const placeholderOp = namedOp("placeholder", "A value that the caller supplies for each run.");
const variableOp = namedOp("variable", "A value that lasts from run to run, such as a weight.");

export function placeholder(name: string, shape: Shape, dtype: DType = "float32"): Tensor {
  return apply(placeholderOp, [], { name, shape, dtype });
}

export function variable(name: string, shape: Shape, dtype: DType = "float32"): Tensor {
  return apply(variableOp, [], { name, shape, dtype });
}

/** The name and kind of a placeholder or a variable; undefined for any other tensor. */
export function leafOf({ node }: Tensor): { name: string; isVariable: boolean } | undefined {
  if (node.op !== placeholderOp && node.op !== variableOp) {
    return undefined;
  }
  return { name: (node.options as NamedOptions).name, isVariable: node.op === variableOp };
}

// JSON has no infinities, NaN, negative zero or 64-bit integers, so those are stored as text.
const storedNumber = z.union([z.number(), z.string().regex(/^(-?\d+|-?Infinity|NaN)$/)]);

function storeNumber(value: number | bigint): number | string {
  if (Object.is(value, -0)) {
    return "-0";
  }
  return typeof value === "number" && Number.isFinite(value) ? value : String(value);
}

const fillOp = defineOp({
  name: "fill",
  description: "One value, repeated to fill a shape.",
  options: z.strictObject({
    value: storedNumber.describe("Every element. Text stands for a number that JSON cannot hold."),
    shape: shapeSchema,
    dtype: dtypeSchema,
  }),
  arity: 0,
  infer(_, { shape, dtype }) {
    checkShape("fill", shape);
    return [{ shape, dtype }];
  },
  lower({ lowering, options: { value, shape, dtype } }) {
    return [broadcastView(lowering.literal(Number(value), dtype), shape)];
  },
});

export function fill(value: number, shape: Shape = [], dtype: DType = "float32"): Tensor {
  return apply(fillOp, [], { value: storeNumber(value), shape, dtype });
}

export function zerosLike({ shape, dtype }: TensorType): Tensor {
  return fill(0, shape, dtype);
}

const constantOp = defineOp({
  name: "constant",
  description: "Fixed values, in row-major order.",
  options: z.strictObject({
    values: z.array(storedNumber).describe("The elements, in row-major order."),
    shape: z.array(z.int().nonnegative()).readonly().describe("The result's shape."),
    dtype: dtypeSchema,
  }),
  arity: 0,
  infer(_, { values, shape, dtype }) {
    checkShape("constant", shape);
    if (values.length !== fixedCount(shape)) {
      const expected = `${fixedCount(shape)} values for ${formatShape(shape)}`;
      throw new ShapeError({ op: "constant", expected, received: `${values.length}` });
    }
    if (dtype === "int64" && !values.every((value) => Number.isInteger(Number(value)))) {
      throw new ShapeError({
        op: "constant",
        expected: "whole numbers for int64",
        received: "others",
      });
    }
    return [{ shape, dtype }];
  },
  lower({ options: { values, shape, dtype } }) {
    const data = createArray(dtype, values.length);
    for (const [index, value] of values.entries()) {
      const number = dtype === "bool" ? Number(Number(value) !== 0) : Number(value);
      data[index] = dtype === "int64" ? BigInt(value) : number;
    }
    return [denseView({ dtype, length: values.length, data }, shape)];
  },
});

export function constant(
  values: Iterable<number | bigint>,
  shape: readonly number[],
  dtype: DType = "float32",
): Tensor {
  return apply(constantOp, [], { values: Array.from(values, storeNumber), shape, dtype });
}

const sizeOp = defineOp({
  name: "size",
  description: "The value of a size, such as the batch's, as a float64 scalar.",
  options: z.strictObject({ size: dimSchema.describe("A number, or a product with symbols.") }),
  arity: 0,
  infer: () => [{ shape: [], dtype: "float64" }],
  lower({ lowering, options: { size } }) {
    if (typeof size === "number") {
      return [lowering.literal(size, "float64")];
    }
    const output = lowering.temporary({ shape: [], dtype: "float64" });
    const counted = broadcastView(lowering.literal(0, "bool"), [size]);
    lowering.emit({ kernel: "count", inputs: [counted], outputs: [output] });
    return [output];
  },
});

export function sizeOf(size: Dim): Tensor {
  return apply(sizeOp, [], { size });
}

/** Elements in JavaScript's memory. The offset and strides count elements. */
export interface StridedArray {
  readonly data: TypedArray;
  readonly dtype: DType;
  readonly shape: readonly number[];
  /** Row-major if absent. */
  readonly strides?: readonly number[];
  readonly offset?: number;
}

// One storage per array lets the compiler see when a result overwrites its own operand.
const borrowed = new WeakMap<TypedArray, Storage>();

function viewOfArray({ data, dtype, shape, strides, offset = 0 }: StridedArray): View {
  const known = borrowed.get(data);
  const storage = known?.dtype === dtype ? known : { dtype, length: data.length, data };
  borrowed.set(data, storage);
  const dense = denseView(storage, shape);
  return { ...dense, offset, strides: strides ?? dense.strides };
}

// Not in the registry: a graph that borrows memory cannot be stored.
const borrowOp = defineOp<StridedArray>({
  name: "borrow",
  description: "An array in JavaScript's memory, read where it lies.",
  options: z.custom<StridedArray>(),
  arity: 0,
  infer: (_, { shape, dtype }) => [{ shape, dtype }],
  lower: ({ options }) => [viewOfArray(options)],
});

export function borrow(array: StridedArray): Tensor {
  return apply(borrowOp, [], array);
}

/** The array that a node borrows; undefined for any other node. */
export function borrowedArray({ op, options }: Node): StridedArray | undefined {
  return op === borrowOp ? (options as StridedArray) : undefined;
}

export const leafOps: readonly Op[] = [placeholderOp, variableOp, fillOp, constantOp, sizeOp];
