import { type DType, isFloat } from "../engine/dtype.js";
import { broadcastShapes, formatShape, ShapeError, sameShape } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import {
  add,
  divide,
  floorDivide,
  maximum,
  minimum,
  multiply,
  remainder,
  subtract,
} from "../ops/arithmetic.js";
import { power } from "../ops/functions.js";
import { borrow } from "../ops/leaves.js";
import { cast } from "../ops/logic.js";
import { itemAt } from "../support/lists.js";
import { checkWritable, compute, store } from "./compute.js";
import { ArrayIndexing } from "./indexing.js";
import { type ArrayOperand, toCommonType, toFloat } from "./operands.js";

export type Combine = (x: Tensor, y: Tensor) => Tensor;

export const trueDivide: Combine = (x, y) => divide(toFloat(x), toFloat(y));
const subtractFrom: Combine = (x, y) => subtract(y, x);
const divideInto: Combine = (x, y) => trueDivide(y, x);

/** NumPy's rule for results in place: a type may narrow, but not to a lesser kind of value. */
function canHold(target: DType, result: DType): boolean {
  if (isFloat(target) || target === result || result === "bool") {
    return true;
  }
  return !isFloat(result) && (target === "int32" || target === "int64");
}

/** The arithmetic of an NDArray. Operands broadcast, and an `InPlace` form overwrites the array. */
export abstract class ArrayArithmetic extends ArrayIndexing {
  add(other: ArrayOperand): this {
    return this.binary("add", add, other);
  }

  addInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("addInPlace", add, other);
  }

  sub(other: ArrayOperand): this {
    return this.binary("sub", subtract, other);
  }

  subInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("subInPlace", subtract, other);
  }

  mul(other: ArrayOperand): this {
    return this.binary("mul", multiply, other);
  }

  mulInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("mulInPlace", multiply, other);
  }

  /** Integers give float64. */
  div(other: ArrayOperand): this {
    return this.binary("div", trueDivide, other);
  }

  divInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("divInPlace", trueDivide, other);
  }

  /** `other` minus this array. */
  rsub(other: ArrayOperand): this {
    return this.binary("rsub", subtractFrom, other);
  }

  rsubInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("rsubInPlace", subtractFrom, other);
  }

  /** `other` divided by this array. */
  rdiv(other: ArrayOperand): this {
    return this.binary("rdiv", divideInto, other);
  }

  rdivInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("rdivInPlace", divideInto, other);
  }

  /** The quotient, rounded down. An integer divided by 0 gives 0. */
  floorDiv(other: ArrayOperand): this {
    return this.binary("floorDiv", floorDivide, other);
  }

  floorDivInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("floorDivInPlace", floorDivide, other);
  }

  /** The remainder, with the sign of `other`. */
  mod(other: ArrayOperand): this {
    return this.binary("mod", remainder, other);
  }

  modInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("modInPlace", remainder, other);
  }

  pow(other: ArrayOperand): this {
    return this.binary("pow", power, other);
  }

  powInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("powInPlace", power, other);
  }

  /** NaN if either is. */
  maximum(other: ArrayOperand): this {
    return this.binary("maximum", maximum, other);
  }

  maximumInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("maximumInPlace", maximum, other);
  }

  /** NaN if either is. */
  minimum(other: ArrayOperand): this {
    return this.binary("minimum", minimum, other);
  }

  minimumInPlace(other: ArrayOperand): this {
    return this.binaryInPlace("minimumInPlace", minimum, other);
  }

  protected unary(apply: (x: Tensor) => Tensor): this {
    return this.wrap(compute(apply(borrow(this))));
  }

  protected binary(op: string, apply: Combine, other: ArrayOperand): this {
    return this.wrap(compute(this.combine(op, apply, other)));
  }

  protected binaryInPlace(op: string, apply: Combine, other: ArrayOperand): this {
    return this.overwrite(op, this.combine(op, apply, other));
  }

  protected overwrite(op: string, result: Tensor): this {
    checkWritable(op, this);
    if (!sameShape(result.shape, this.shape) || !canHold(this.dtype, result.dtype)) {
      throw new ShapeError({
        op,
        expected: `a result that fits in ${this.dtype} ${formatShape(this.shape)}`,
        received: `${result.dtype} ${formatShape(result.shape)}`,
        hint: "Use the form that gives a new array.",
      });
    }
    store(this, cast(result, this.dtype));
    return this;
  }

  private combine(op: string, apply: Combine, other: ArrayOperand): Tensor {
    const operands = toCommonType(op, [this, other]);
    broadcastShapes(op, operands);
    return apply(itemAt(operands, 0), itemAt(operands, 1));
  }
}
