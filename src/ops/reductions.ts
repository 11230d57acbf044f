import * as z from "zod";
import { type DType, isFloat, promote } from "../engine/dtype.js";
import type { Dim } from "../graph/dims.js";
import { defineOp, type Op } from "../graph/op.js";
import { elementCount, formatShape, resolveAxes, type Shape, ShapeError } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { permuteView } from "../graph/view.js";
import { itemAt, range } from "../support/lists.js";
import { divide, multiply, square, subtract } from "./arithmetic.js";
import { sizeOf } from "./leaves.js";
import { cast, equal, where } from "./logic.js";
import { broadcast, reshape } from "./shaping.js";

export interface ReduceOptions {
  /** All of them if absent. */
  readonly axes?: number | readonly number[];
  /** Leaves the reduced axes in the result, with size 1. */
  readonly keepDims?: boolean;
}

export type Reduction = ((x: Tensor, options?: ReduceOptions) => Tensor) & { readonly op: Op };

interface Rule {
  readonly description: string;
  /** Picks one of the values, so it needs one, and keeps an integer type. */
  readonly selects: boolean;
  /** `upstream` and `result` keep the reduced axes. */
  gradient(upstream: Tensor, x: Tensor, result: Tensor, axes: readonly number[]): Tensor;
}

function axesOf(op: string, { shape }: Tensor, { axes }: ReduceOptions): number[] {
  const listed = axes === undefined ? range(shape.length) : [axes].flat();
  return resolveAxes(op, listed, shape).sort((left, right) => left - right);
}

function withOnes(shape: Shape, axes: readonly number[]): Shape {
  return shape.map((dim, axis) => (axes.includes(axis) ? 1 : dim));
}

function countAlong(shape: Shape, axes: readonly number[]): Dim {
  return elementCount(axes.map((axis) => itemAt(shape, axis)));
}

function defineReduction(name: string, { description, selects, gradient }: Rule): Reduction {
  const op = defineOp({
    name,
    description,
    options: z.strictObject({
      axes: z.array(z.int().nonnegative()).describe("The axes to reduce."),
    }),
    arity: 1,
    infer(inputs, { axes }) {
      const { shape, dtype } = itemAt(inputs, 0);
      if (countAlong(shape, resolveAxes(name, axes, shape)) === 0 && selects) {
        const expected = `one value or more along axes ${formatShape(axes)}`;
        throw new ShapeError({ op: name, expected, received: formatShape(shape) });
      }
      const kept = shape.filter((_, axis) => !axes.includes(axis));
      return [{ shape: kept, dtype: selects ? dtype : promote(dtype, "int64") }];
    },
    gradient({ inputs, outputs, upstream, options: { axes } }) {
      const x = itemAt(inputs, 0);
      const kept = withOnes(x.shape, axes);
      return [gradient(reshape(upstream, kept), x, reshape(itemAt(outputs, 0), kept), axes)];
    },
    lower({ lowering, inputs, results, options: { axes } }) {
      const [input, result] = [itemAt(inputs, 0), itemAt(results, 0)];
      // The kernel reduces one run of axes, so any kept ones in between move before it.
      const last = Math.max(-1, ...axes);
      const before = range(last + 1).filter((axis) => !axes.includes(axis));
      const after = range(input.shape.length).slice(last + 1);
      const sizes = [before, axes, after].map((group) => countAlong(input.shape, group));
      const dtype: DType = isFloat(result.dtype) ? result.dtype : "int64";
      const gathered = permuteView(input, [...before, ...axes, ...after]);
      const output = lowering.temporary({ shape: sizes.toSpliced(1, 1), dtype });
      lowering.emit({
        kernel: "reduce",
        inputs: [lowering.dense(gathered, sizes, dtype)],
        outputs: [output],
        attributes: { op: name },
      });
      return [lowering.dense(output, result.shape, result.dtype)];
    },
  });
  const reduce = (x: Tensor, options: ReduceOptions = {}): Tensor => {
    const axes = axesOf(name, x, options);
    const result = apply(op, [x], { axes });
    return options.keepDims ? reshape(result, withOnes(x.shape, axes)) : result;
  };
  return Object.assign(reduce, { op });
}

export const sum = defineReduction("sum", {
  description: "The sum along some axes. Integers are summed as int64.",
  selects: false,
  gradient: (upstream, x) => broadcast(upstream, x.shape),
});

export const product: Reduction = defineReduction("product", {
  description: "The product along some axes. Integers are multiplied as int64.",
  selects: false,
  gradient(upstream, x, result, axes) {
    // Dividing the product by a zero would not give the product of the others.
    const isZero = equal(x, 0);
    const nonZero = where(isZero, 1, x);
    const zeros = sum(cast(isZero, x.dtype), { axes, keepDims: true });
    const rest = product(nonZero, { axes, keepDims: true });
    // This is 0, but carries the second derivative between two zeros.
    const otherZero = subtract(sum(where(isZero, x, 0), { axes, keepDims: true }), x);
    const atZero = multiply(rest, where(equal(zeros, 2), otherZero, equal(zeros, 1)));
    return multiply(upstream, where(isZero, atZero, divide(result, nonZero)));
  },
});

/** Ties share the gradient equally. */
const gradientOfSelection: Rule["gradient"] = (upstream, x, result, axes) => {
  const chosen = cast(equal(x, result), x.dtype);
  return multiply(chosen, divide(upstream, sum(chosen, { axes, keepDims: true })));
};

export const max = defineReduction("max", {
  description: "The largest value along some axes; NaN if any is.",
  selects: true,
  gradient: gradientOfSelection,
});

export const min = defineReduction("min", {
  description: "The smallest value along some axes; NaN if any is.",
  selects: true,
  gradient: gradientOfSelection,
});

function divideByCount(total: Tensor, count: Dim, less: number): Tensor {
  const floats = cast(total, isFloat(total.dtype) ? total.dtype : "float64");
  if (typeof count === "number") {
    return divide(floats, Math.max(count - less, 0));
  }
  const size = cast(sizeOf(count), floats.dtype);
  return divide(floats, less === 0 ? size : subtract(size, less));
}

/** Integers give a float64. */
export function mean(x: Tensor, options: ReduceOptions = {}): Tensor {
  return divideByCount(sum(x, options), countAlong(x.shape, axesOf("mean", x, options)), 0);
}

/** The divisor is the count less `correction`: 0 for a population, 1 for a sample. */
export function variance(
  x: Tensor,
  options: ReduceOptions & { readonly correction?: number } = {},
): Tensor {
  const axes = axesOf("variance", x, options);
  const squares = square(subtract(x, mean(x, { axes, keepDims: true })));
  return divideByCount(sum(squares, options), countAlong(x.shape, axes), options.correction ?? 0);
}

export const reductionOps: readonly Op[] = [sum, product, max, min].map(({ op }) => op);
