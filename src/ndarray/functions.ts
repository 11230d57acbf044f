import { isFloat } from "../engine/dtype.js";
import { broadcastShapes } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { abs, maximum, minimum, negate, relu, sign, square } from "../ops/arithmetic.js";
import {
  acos,
  asin,
  atan,
  atan2,
  ceil,
  cos,
  cosh,
  erf,
  exp,
  expm1,
  floor,
  log,
  log1p,
  round,
  sigmoid,
  sin,
  sinh,
  sqrt,
  tan,
  tanh,
} from "../ops/functions.js";
import { borrow } from "../ops/leaves.js";
import { itemAt } from "../support/lists.js";
import { compute } from "./compute.js";
import { type ArrayOperand, toCommonType, toFloat } from "./operands.js";
import { checkChoice } from "./values.js";
import { ArrayVectorOps } from "./vector-ops.js";

type Apply = (x: Tensor) => Tensor;

function onFloats(apply: Apply): Apply {
  return (x) => apply(toFloat(x));
}

function keepingIntegers(apply: Apply): Apply {
  return (x) => (isFloat(x.dtype) ? apply(x) : x);
}

const FUNCTIONS = {
  neg: negate,
  abs,
  sign,
  square,
  relu,
  floor: keepingIntegers(floor),
  ceil: keepingIntegers(ceil),
  round: keepingIntegers(round),
  sqrt: onFloats(sqrt),
  exp: onFloats(exp),
  expm1: onFloats(expm1),
  log: onFloats(log),
  log1p: onFloats(log1p),
  sigmoid: onFloats(sigmoid),
  erf: onFloats(erf),
  sin: onFloats(sin),
  cos: onFloats(cos),
  tan: onFloats(tan),
  asin: onFloats(asin),
  acos: onFloats(acos),
  atan: onFloats(atan),
  sinh: onFloats(sinh),
  cosh: onFloats(cosh),
  tanh: onFloats(tanh),
} satisfies Record<string, Apply>;

export type FunctionName = keyof typeof FUNCTIONS;

/** The elementwise functions of an NDArray. Those with fractional results turn integers into float64. */
export abstract class ArrayFunctions extends ArrayVectorOps {
  neg(): this {
    return this.unary(FUNCTIONS.neg);
  }

  abs(): this {
    return this.unary(FUNCTIONS.abs);
  }

  sign(): this {
    return this.unary(FUNCTIONS.sign);
  }

  square(): this {
    return this.unary(FUNCTIONS.square);
  }

  relu(): this {
    return this.unary(FUNCTIONS.relu);
  }

  floor(): this {
    return this.unary(FUNCTIONS.floor);
  }

  ceil(): this {
    return this.unary(FUNCTIONS.ceil);
  }

  /** Halves go to the even neighbour. */
  round(): this {
    return this.unary(FUNCTIONS.round);
  }

  sqrt(): this {
    return this.unary(FUNCTIONS.sqrt);
  }

  exp(): this {
    return this.unary(FUNCTIONS.exp);
  }

  expm1(): this {
    return this.unary(FUNCTIONS.expm1);
  }

  /** The natural logarithm. */
  log(): this {
    return this.unary(FUNCTIONS.log);
  }

  log1p(): this {
    return this.unary(FUNCTIONS.log1p);
  }

  sigmoid(): this {
    return this.unary(FUNCTIONS.sigmoid);
  }

  erf(): this {
    return this.unary(FUNCTIONS.erf);
  }

  sin(): this {
    return this.unary(FUNCTIONS.sin);
  }

  cos(): this {
    return this.unary(FUNCTIONS.cos);
  }

  tan(): this {
    return this.unary(FUNCTIONS.tan);
  }

  asin(): this {
    return this.unary(FUNCTIONS.asin);
  }

  acos(): this {
    return this.unary(FUNCTIONS.acos);
  }

  atan(): this {
    return this.unary(FUNCTIONS.atan);
  }

  sinh(): this {
    return this.unary(FUNCTIONS.sinh);
  }

  cosh(): this {
    return this.unary(FUNCTIONS.cosh);
  }

  tanh(): this {
    return this.unary(FUNCTIONS.tanh);
  }

  /** Overwrites the array with a function of itself, such as "exp". */
  applyInPlace(name: FunctionName): this {
    checkChoice("applyInPlace", name, Object.keys(FUNCTIONS));
    return this.overwrite("applyInPlace", FUNCTIONS[name](borrow(this)));
  }

  /** The angle of each point, with this array as the ordinates. */
  atan2(abscissas: ArrayOperand): this {
    return this.binary("atan2", (y, x) => atan2(toFloat(y), toFloat(x)), abscissas);
  }

  clip(lowest: ArrayOperand, highest: ArrayOperand): this {
    return this.wrap(compute(this.clipped("clip", lowest, highest)));
  }

  clipInPlace(lowest: ArrayOperand, highest: ArrayOperand): this {
    return this.overwrite("clipInPlace", this.clipped("clipInPlace", lowest, highest));
  }

  private clipped(op: string, lowest: ArrayOperand, highest: ArrayOperand): Tensor {
    const operands = toCommonType(op, [this, lowest, highest]);
    broadcastShapes(op, operands);
    return minimum(maximum(itemAt(operands, 0), itemAt(operands, 1)), itemAt(operands, 2));
  }
}
