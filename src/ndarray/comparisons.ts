import { sameShape } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { abs, add, maximum, minimum, multiply, subtract } from "../ops/arithmetic.js";
import { cast, equal, greater, greaterEqual, less, lessEqual, notEqual } from "../ops/logic.js";
import { sum } from "../ops/reductions.js";
import type { Combine } from "./arithmetic.js";
import { ArrayFunctions } from "./functions.js";
import { type ArrayOperand, toFloat, toTensor } from "./operands.js";

export interface Tolerance {
  /** A share of the other value's magnitude. Default: 1e-5. */
  readonly relative?: number;
  /** Default: 1e-8. */
  readonly absolute?: number;
}

function onTruths(apply: Combine): Combine {
  return (x, y) => apply(cast(x, "bool"), cast(y, "bool"));
}

function isFiniteValue(x: Tensor): Tensor {
  return less(abs(toFloat(x)), Number.POSITIVE_INFINITY);
}

/** The comparisons and logic of an NDArray. They give bool, and take anything but 0 as true. */
export abstract class ArrayComparisons extends ArrayFunctions {
  eq(other: ArrayOperand): this {
    return this.binary("eq", equal, other);
  }

  ne(other: ArrayOperand): this {
    return this.binary("ne", notEqual, other);
  }

  lt(other: ArrayOperand): this {
    return this.binary("lt", less, other);
  }

  le(other: ArrayOperand): this {
    return this.binary("le", lessEqual, other);
  }

  gt(other: ArrayOperand): this {
    return this.binary("gt", greater, other);
  }

  ge(other: ArrayOperand): this {
    return this.binary("ge", greaterEqual, other);
  }

  and(other: ArrayOperand): this {
    return this.binary("and", onTruths(minimum), other);
  }

  or(other: ArrayOperand): this {
    return this.binary("or", onTruths(maximum), other);
  }

  xor(other: ArrayOperand): this {
    return this.binary("xor", onTruths(notEqual), other);
  }

  not(): this {
    return this.unary((x) => equal(x, 0));
  }

  isNaN(): this {
    return this.unary((x) => notEqual(x, x));
  }

  isFinite(): this {
    return this.unary(isFiniteValue);
  }

  /** NaN is close to nothing, and an infinity only to itself. */
  isClose(other: ArrayOperand, { relative = 1e-5, absolute = 1e-8 }: Tolerance = {}): this {
    const closeness: Combine = (x, y) => {
      const [value, reference] = [toFloat(x), toFloat(y)];
      const allowed = add(multiply(abs(reference), relative), absolute);
      const isNear = lessEqual(abs(subtract(value, reference)), allowed);
      return maximum(minimum(isNear, isFiniteValue(reference)), equal(x, y));
    };
    return this.binary("isClose", closeness, other);
  }

  /** Whether every element is close to its broadcast partner. */
  allClose(other: ArrayOperand, tolerance: Tolerance = {}): boolean {
    return this.isClose(other, tolerance).isAllTrue();
  }

  /** Whether the shapes and all values are equal. Types and layouts may differ. */
  equals(other: ArrayOperand): boolean {
    return sameShape(this.shape, toTensor("equals", other).shape) && this.eq(other).isAllTrue();
  }

  private isAllTrue(): boolean {
    return Number(this.unary((x) => sum(x)).item()) === this.size;
  }
}
