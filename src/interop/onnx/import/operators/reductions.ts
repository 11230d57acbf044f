import * as z from "zod";
import { type DType, isFloat } from "../../../../engine/dtype.js";
import { resolveAxes, resolveAxis } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { abs, add, square, subtract } from "../../../../ops/arithmetic.js";
import { cumsum } from "../../../../ops/cumsum.js";
import { exp, log, sqrt } from "../../../../ops/functions.js";
import { cast, less, stopGradient, where } from "../../../../ops/logic.js";
import { argmax, argmin, argsort } from "../../../../ops/ordering.js";
import { max, mean, min, product, type ReduceOptions, sum } from "../../../../ops/reductions.js";
import { expandDims, reshape } from "../../../../ops/shaping.js";
import { pad, slice } from "../../../../ops/slicing.js";
import { itemAt, range } from "../../../../support/lists.js";
import { fixedSize, flag, ints, type Operator, type Operators, operator } from "../operator.js";
import { Refusal } from "../refusal.js";
import { sizeAs } from "./constants.js";
import { gatherElements } from "./gathering.js";
import { reversed } from "./slicing.js";

type Reduce = (x: Tensor, options: ReduceOptions & { readonly axes: readonly number[] }) => Tensor;

function reduction(reduce: Reduce): Operator {
  return operator(
    { axes: ints.optional(), keepdims: flag(true), noop_with_empty_axes: flag(false) },
    (node, given) => {
      const x = node.input(0);
      const listed = given.axes ?? node.optionalNumbers(1, "axes") ?? [];
      const isAll = listed.length === 0 && !given.noop_with_empty_axes;
      const axes = isAll ? range(x.shape.length) : resolveAxes("reduction", listed, x.shape);
      return cast(reduce(x, { axes, keepDims: given.keepdims }), x.dtype);
    },
  );
}

function ofSomeValues(reduce: Reduce): Reduce {
  return (x, options) => {
    if (options.axes.some((axis) => x.shape[axis] === 0)) {
      throw new Refusal("no values to choose from");
    }
    return reduce(x, options);
  };
}

function floatType({ dtype }: Tensor): DType {
  return isFloat(dtype) ? dtype : "float64";
}

const logSumExp: Reduce = (given, options) => {
  const x = cast(given, floatType(given));
  const largest = stopGradient(max(x, { ...options, keepDims: true }));
  const shift = where(less(abs(largest), Infinity), largest, 0);
  const total = log(sum(exp(subtract(x, shift)), options));
  return add(total, reshape(shift, total.shape));
};

function extremePosition(find: (x: Tensor, axis: number) => Tensor): Operator {
  return operator(
    { axis: z.int().default(0), keepdims: flag(true), select_last_index: flag(false) },
    (node, given) => {
      const x = node.input(0);
      const axis = resolveAxis("ArgMax", given.axis, x.shape);
      const last = subtract(sizeAs(itemAt(x.shape, axis)), 1);
      const found = given.select_last_index
        ? subtract(last, find(reversed(x, axis), axis))
        : cast(find(x, axis), "int64");
      return given.keepdims ? expandDims(found, axis) : found;
    },
  );
}

/** Moves every entry one place on, so that a running sum leaves out its own entry. */
function shifted(x: Tensor, axis: number, isBackwards: boolean): Tensor {
  const size = fixedSize(x.shape[axis], "an exclusive sum");
  const [before, after] = isBackwards ? [0, 1] : [1, 0];
  return slice(pad(x, axis, before, after), axis, after, size);
}

export const reductionOperators: Operators = {
  ArgMax: extremePosition(argmax),
  ArgMin: extremePosition(argmin),
  CumSum: operator(
    { exclusive: flag(false), reverse: flag(false) },
    (node, { exclusive, reverse }) => {
      const x = node.input(0);
      const axis = resolveAxis("CumSum", node.number(1, "an axis"), x.shape);
      return cast(cumsum(exclusive ? shifted(x, axis, reverse) : x, axis, reverse), x.dtype);
    },
  ),
  ReduceL1: reduction((x, options) => sum(abs(x), options)),
  ReduceL2: reduction((x, options) => sqrt(sum(square(cast(x, floatType(x))), options))),
  ReduceLogSum: reduction((x, options) => log(sum(cast(x, floatType(x)), options))),
  ReduceLogSumExp: reduction(ofSomeValues(logSumExp)),
  ReduceMax: reduction(ofSomeValues(max)),
  ReduceMean: reduction(mean),
  ReduceMin: reduction(ofSomeValues(min)),
  ReduceProd: reduction(product),
  ReduceSum: reduction(sum),
  ReduceSumSquare: reduction((x, options) => sum(square(x), options)),
  // Without `sorted` any order will do, so the sorted one does too.
  TopK: operator(
    { axis: z.int().default(-1), k: z.int().optional(), largest: flag(true), sorted: flag(true) },
    (node, given) => {
      const x = node.input(0);
      const axis = resolveAxis("TopK", given.axis, x.shape);
      fixedSize(x.shape[axis], "the axis");
      const count = given.k ?? node.number(1, "a count");
      const indices = slice(argsort(x, axis, given.largest), axis, 0, count);
      return [gatherElements(x, indices, axis), cast(indices, "int64")];
    },
  ),
};
