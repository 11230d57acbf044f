// New arrays: from values, by a rule, or at random.

import { type DType, isFloat } from "../engine/dtype.js";
import { ShapeError } from "../graph/shape.js";
import { borrow } from "../ops/leaves.js";
import { type RandomOptions, random } from "../ops/random.js";
import { compute } from "./compute.js";
import { ArrayCore } from "./core.js";
import { denseStrides, type Order } from "./layout.js";
import { NDArray } from "./ndarray.js";
import type { ArrayOperand } from "./operands.js";
import {
  allocate,
  checkChoice,
  checkFixedShape,
  checkOptions,
  describeValue,
  fromNested,
  type Scalar,
  toElement,
} from "./values.js";

export interface TypeOption {
  /** Default: float64. */
  readonly dtype?: DType;
}

export interface ArrayOptions extends TypeOption {
  /** How the elements lie in memory. Default: "C". */
  readonly order?: Order;
}

export interface DrawOptions {
  /** A whole number from 0 to 2^53 - 1. Equal seeds give equal draws. */
  readonly seed: number;
  readonly dtype?: "float32" | "float64";
}

function checkArrayOptions(op: string, options: ArrayOptions, more: string[] = []): void {
  checkOptions(op, options, ["dtype", "order", ...more]);
  checkChoice(op, options.order ?? "C", ["C", "F"]);
}

function blank(op: string, shape: readonly number[], options: ArrayOptions): NDArray {
  const { dtype = "float64", order = "C" } = options;
  const data = allocate(op, shape, dtype);
  return new NDArray({ data, dtype, shape, strides: denseStrides(shape, order) });
}

function checkFinite(op: string, values: Readonly<Record<string, number>>): void {
  for (const [name, value] of Object.entries(values)) {
    if (!Number.isFinite(value)) {
      const expected = `a finite number for ${name}`;
      throw new ShapeError({ op, expected, received: describeValue(value) });
    }
  }
}

/**
 * A copy of nested lists, a typed array or another array. Numbers give float64, bigints int64 and
 * booleans bool; a typed array or an array keeps its type.
 */
export function array(values: ArrayOperand, options: ArrayOptions = {}): NDArray {
  checkArrayOptions("array", options);
  const { dtype, order = "C" } = options;
  if (values instanceof ArrayCore) {
    return new NDArray(values).astype(dtype ?? values.dtype, order);
  }
  const rowMajor = new NDArray(fromNested("array", values, dtype));
  return order === "C" ? rowMajor : rowMajor.copy(order);
}

export function zeros(shape: readonly number[], options: ArrayOptions = {}): NDArray {
  checkArrayOptions("zeros", options);
  return blank("zeros", shape, options);
}

export function ones(shape: readonly number[], options: ArrayOptions = {}): NDArray {
  checkArrayOptions("ones", options);
  return blank("ones", shape, options).assign(1);
}

export function full(shape: readonly number[], value: Scalar, options: ArrayOptions = {}): NDArray {
  checkArrayOptions("full", options);
  const filler = new NDArray(fromNested("full", value, options.dtype));
  return blank("full", shape, { ...options, dtype: filler.dtype }).assign(filler);
}

/** Ones on the diagonal, and zeros elsewhere. */
export function eye(
  rows: number,
  options: ArrayOptions & { readonly columns?: number } = {},
): NDArray {
  checkArrayOptions("eye", options, ["columns"]);
  const { columns = rows } = options;
  const matrix = blank("eye", [rows, columns], options);
  for (let index = 0; index < Math.min(rows, columns); index++) {
    matrix.set([index, index], 1);
  }
  return matrix;
}

function tabulate(
  op: string,
  count: number,
  dtype: DType,
  valueAt: (index: number) => number,
): NDArray {
  const data = allocate(op, [count], dtype);
  for (let index = 0; index < count; index++) {
    data[index] = toElement(op, valueAt(index), dtype);
  }
  return new NDArray({ data, dtype, shape: [count] });
}

export interface ArangeOptions extends TypeOption {
  /** Default: 1. */
  readonly step?: number;
}

/** From `start` (or 0) up to but without `stop`. */
export function arange(stop: number, options?: ArangeOptions): NDArray;
export function arange(start: number, stop: number, options?: ArangeOptions): NDArray;
export function arange(
  start: number,
  stop: number | ArangeOptions = {},
  options: ArangeOptions = {},
): NDArray {
  if (typeof stop === "object") {
    return arange(0, start, stop);
  }
  checkOptions("arange", options, ["step", "dtype"]);
  const { step = 1, dtype = "float64" } = options;
  checkFinite("arange", { start, stop, step });
  if (step === 0) {
    throw new ShapeError({ op: "arange", expected: "a step other than 0", received: "0" });
  }
  const count = Math.max(0, Math.ceil((stop - start) / step));
  return tabulate("arange", count, dtype, (index) => start + index * step);
}

/** `count` evenly spaced values from `start` to `stop`, which `endpoint: false` leaves out. */
export function linspace(
  start: number,
  stop: number,
  count: number,
  options: TypeOption & { readonly endpoint?: boolean } = {},
): NDArray {
  checkOptions("linspace", options, ["endpoint", "dtype"]);
  checkFinite("linspace", { start, stop });
  const { endpoint = true, dtype = "float64" } = options;
  const gaps = Math.max(endpoint ? count - 1 : count, 1);
  const step = (stop - start) / gaps;
  return tabulate("linspace", count, dtype, (index) => {
    const value = index === gaps ? stop : start + index * step;
    return isFloat(dtype) ? value : Math.floor(value);
  });
}

function draw(
  op: string,
  distribution: RandomOptions["distribution"],
  shape: readonly number[],
  { seed, dtype = "float64" }: DrawOptions,
): NDArray {
  checkFixedShape(op, shape);
  checkChoice(op, dtype, ["float32", "float64"]);
  if (!Number.isSafeInteger(seed) || seed < 0) {
    throw new ShapeError({
      op,
      expected: "a whole seed of 0 or more",
      received: describeValue(seed),
    });
  }
  const key = borrow({ data: Float64Array.of(seed, 0), dtype: "float64", shape: [2] });
  return new NDArray(compute(random(key, { distribution, purpose: op, shape, dtype })));
}

/** Uniform draws from `low` (default 0) to `high` (default 1). */
export function randomUniform(
  shape: readonly number[],
  options: DrawOptions & { readonly low?: number; readonly high?: number },
): NDArray {
  checkOptions("randomUniform", options, ["seed", "dtype", "low", "high"]);
  const { low = 0, high = 1 } = options;
  checkFinite("randomUniform", { low, high });
  return draw("randomUniform", "uniform", shape, options)
    .mulInPlace(high - low)
    .addInPlace(low);
}

/** Normal draws with a `mean` (default 0) and a deviation `std` (default 1). */
export function randomNormal(
  shape: readonly number[],
  options: DrawOptions & { readonly mean?: number; readonly std?: number },
): NDArray {
  checkOptions("randomNormal", options, ["seed", "dtype", "mean", "std"]);
  const { mean = 0, std = 1 } = options;
  checkFinite("randomNormal", { mean, std });
  return draw("randomNormal", "normal", shape, options).mulInPlace(std).addInPlace(mean);
}
