import { resolveAxes, resolveAxis } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { abs, square } from "../ops/arithmetic.js";
import { cumsum } from "../ops/cumsum.js";
import { sqrt } from "../ops/functions.js";
import { cast, equal, notEqual } from "../ops/logic.js";
import { argmax, argmin, argsort, sort } from "../ops/ordering.js";
import { max, mean, min, product, type ReduceOptions, sum, variance } from "../ops/reductions.js";
import { range } from "../support/lists.js";
import { ArrayComparisons } from "./comparisons.js";
import { toFloat } from "./operands.js";
import { checkOptions } from "./values.js";
import type { Axes } from "./views.js";

export interface KeepDims {
  /** Leaves the reduced axes in the result, with size 1. */
  readonly keepDims?: boolean;
}

export interface SpreadOptions extends KeepDims {
  /** The divisor is the count less this: 0 (the default) for a population, 1 for a sample. */
  readonly correction?: number;
}

export interface SortOptions {
  readonly descending?: boolean;
}

export type Reduce = (x: Tensor, options: ReduceOptions) => Tensor;

export const norm1: Reduce = (x, options) => sum(abs(toFloat(x)), options);
export const norm2: Reduce = (x, options) => sqrt(sum(square(toFloat(x)), options));
const normMax: Reduce = (x, options) => max(abs(toFloat(x)), options);
const countNonzero: Reduce = (x, options) => sum(cast(x, "bool"), options);
const anyTrue: Reduce = (x, options) => notEqual(countNonzero(x, options), 0);
const allTrue: Reduce = (x, options) => equal(sum(equal(x, 0), options), 0);
// An int64 sum could wrap.
const floatMean: Reduce = (x, options) => mean(toFloat(x), options);

/** The methods of an NDArray that work along axes. Without axes, a reduction takes all elements. */
export abstract class ArrayReductions extends ArrayComparisons {
  /** Integers and bools give int64. */
  sum(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("sum", sum, axes, options);
  }

  /** Integers and bools give int64. */
  prod(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("prod", product, axes, options);
  }

  mean(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("mean", floatMean, axes, options);
  }

  /** NaN if any value is. */
  min(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("min", min, axes, options);
  }

  /** NaN if any value is. */
  max(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("max", max, axes, options);
  }

  /** The sum of magnitudes. */
  norm1(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("norm1", norm1, axes, options);
  }

  /** The root of the sum of squares. */
  norm2(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("norm2", norm2, axes, options);
  }

  /** The largest magnitude. */
  normMax(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("normMax", normMax, axes, options);
  }

  countNonzero(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("countNonzero", countNonzero, axes, options);
  }

  any(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("any", anyTrue, axes, options);
  }

  all(axes?: Axes, options: KeepDims = {}): this {
    return this.reduce("all", allTrue, axes, options);
  }

  variance(axes?: Axes, options: SpreadOptions = {}): this {
    checkOptions("variance", options, ["keepDims", "correction"]);
    const along = this.axesFor("variance", axes);
    return this.unary((x) => variance(toFloat(x), { ...options, axes: along }));
  }

  /** The standard deviation. */
  std(axes?: Axes, options: SpreadOptions = {}): this {
    checkOptions("std", options, ["keepDims", "correction"]);
    return this.variance(this.axesFor("std", axes), options).sqrt();
  }

  /** The int32 index of the first maximum, or of the first NaN. Without an axis it is row-major. */
  argmax(axis?: number, options: KeepDims = {}): this {
    return this.locate("argmax", argmax, axis, options);
  }

  /** The int32 index of the first minimum, or of the first NaN. Without an axis it is row-major. */
  argmin(axis?: number, options: KeepDims = {}): this {
    return this.locate("argmin", argmin, axis, options);
  }

  /** The running sum. Without an axis it is flat, in row-major order. */
  cumsum(axis?: number): this {
    return axis === undefined ? this.ravel().cumsum(0) : this.unary((x) => cumsum(x, axis));
  }

  /** A sorted copy, with NaN last. */
  sort(axis = -1, options: SortOptions = {}): this {
    checkOptions("sort", options, ["descending"]);
    return this.unary((x) => sort(x, axis, Boolean(options.descending)));
  }

  /** The int32 indices that sort an axis. Ties keep their order, and NaN comes last. */
  argsort(axis = -1, options: SortOptions = {}): this {
    checkOptions("argsort", options, ["descending"]);
    return this.unary((x) => argsort(x, axis, Boolean(options.descending)));
  }

  private axesFor(op: string, axes: Axes | undefined): number[] {
    return resolveAxes(op, [axes ?? range(this.rank)].flat(), this.shape);
  }

  private reduce(op: string, apply: Reduce, axes: Axes | undefined, options: KeepDims): this {
    checkOptions(op, options, ["keepDims"]);
    return this.unary((x) => apply(x, { ...options, axes: this.axesFor(op, axes) }));
  }

  private locate(
    op: string,
    find: typeof argmax,
    axis: number | undefined,
    options: KeepDims,
  ): this {
    checkOptions(op, options, ["keepDims"]);
    if (axis === undefined) {
      const found = this.ravel().unary((x) => find(x, 0));
      return options.keepDims ? found.reshape(this.shape.map(() => 1)) : found;
    }
    const found = this.unary((x) => find(x, axis));
    return options.keepDims ? found.expandDims(resolveAxis(op, axis, this.shape)) : found;
  }
}
