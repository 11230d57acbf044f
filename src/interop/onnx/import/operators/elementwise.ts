import * as z from "zod";
import { isFloat } from "../../../../engine/dtype.js";
import type { Tensor } from "../../../../graph/tensor.js";
import * as arithmetic from "../../../../ops/arithmetic.js";
import * as functions from "../../../../ops/functions.js";
import { fill } from "../../../../ops/leaves.js";
import {
  cast,
  equal,
  greater,
  greaterEqual,
  less,
  lessEqual,
  notEqual,
  where,
} from "../../../../ops/logic.js";
import { inHeldLayout } from "../layout.js";
import {
  type AttributesOf,
  flag,
  float,
  type Operator,
  type Operators,
  operator,
} from "../operator.js";
import { dtypeOf, findDType } from "../tensors.js";

const { abs, add, divide, floorDivide, maximum, minimum, multiply, remainder, subtract } =
  arithmetic;

/** An operator that maps each element by itself. */
export function mapping<Fields extends z.ZodRawShape>(
  fields: Fields,
  rule: (x: Tensor, attributes: AttributesOf<Fields>) => Tensor,
): Operator {
  return operator(fields, (node, attributes) =>
    inHeldLayout([node.input(0)], (x) => rule(x, attributes)),
  );
}

export function unary(rule: (x: Tensor) => Tensor): Operator {
  return mapping({}, rule);
}

function binary(rule: (x: Tensor, y: Tensor) => Tensor): Operator {
  return operator({}, (node) => inHeldLayout([node.input(0), node.input(1)], rule));
}

function variadic(rule: (x: Tensor, y: Tensor) => Tensor): Operator {
  return operator({}, (node) => node.inputs().reduce((x, y) => inHeldLayout([x, y], rule)));
}

function not(x: Tensor): Tensor {
  return equal(x, 0);
}

function and(x: Tensor, y: Tensor): Tensor {
  return where(x, y, x);
}

/** ONNX rounds a quotient of integers towards zero. */
function quotient(x: Tensor, y: Tensor): Tensor {
  if (isFloat(x.dtype)) {
    return divide(x, y);
  }
  const floored = floorDivide(x, y);
  const isWhole = equal(remainder(x, y), 0);
  return add(floored, where(isWhole, fill(0, [], x.dtype), cast(less(floored, 0), x.dtype)));
}

/** The remainder with the sign of x. */
function truncatedRemainder(x: Tensor, y: Tensor): Tensor {
  const size = remainder(abs(x), abs(y));
  return where(less(x, 0), arithmetic.negate(size), size);
}

function raise(x: Tensor, y: Tensor, exponent: unknown): Tensor {
  // Layer normalization squares with Pow, and a product is many times faster.
  return exponent === 2 ? arithmetic.square(x) : cast(functions.power(x, y), x.dtype);
}

/** The upper limit wins if the two cross. */
function limited(x: Tensor, lowest?: Tensor | number, highest?: Tensor | number): Tensor {
  const raised = lowest === undefined ? x : where(less(x, lowest), lowest, x);
  return highest === undefined ? raised : where(less(highest, raised), highest, raised);
}

// These concern only 8-bit floats, which are refused.
const castFields = { saturate: flag(true), round_mode: z.string().optional() };

export const elementwiseOperators: Operators = {
  Abs: unary(abs),
  Acos: unary(functions.acos),
  Asin: unary(functions.asin),
  Atan: unary(functions.atan),
  Ceil: unary(functions.ceil),
  Cos: unary(functions.cos),
  Cosh: unary(functions.cosh),
  Erf: unary((x) => cast(functions.erf(x), x.dtype)),
  Exp: unary(functions.exp),
  Expm1: unary(functions.expm1),
  Floor: unary(functions.floor),
  IsNaN: unary((x) => notEqual(x, x)),
  Log: unary(functions.log),
  Log1p: unary(functions.log1p),
  Neg: unary(arithmetic.negate),
  Not: unary(not),
  Reciprocal: unary((x) => divide(1, x)),
  Round: unary(functions.round),
  Sign: unary(arithmetic.sign),
  Sin: unary(functions.sin),
  Sinh: unary(functions.sinh),
  Sqrt: unary(functions.sqrt),
  Tan: unary(functions.tan),

  Add: binary(add),
  And: binary(and),
  Div: binary(quotient),
  Equal: binary(equal),
  Greater: binary(greater),
  GreaterOrEqual: binary(greaterEqual),
  Less: binary(less),
  LessOrEqual: binary(lessEqual),
  Mul: binary(multiply),
  Or: binary((x, y) => where(x, x, y)),
  Sub: binary(subtract),
  Xor: binary(notEqual),

  Max: variadic(maximum),
  Min: variadic(minimum),
  Sum: variadic(add),
  Mean: operator({}, (node) => {
    const terms = node.inputs();
    return divide(
      terms.reduce((total, term) => add(total, term)),
      terms.length,
    );
  }),

  Cast: mapping(
    { ...castFields, to: z.int().refine((type) => findDType(type) !== undefined) },
    (x, { to }) => cast(x, dtypeOf(to)),
  ),
  CastLike: operator(castFields, (node) => cast(node.input(0), node.input(1).dtype)),
  Clip: operator({ min: float.optional(), max: float.optional() }, (node, { min, max }) => {
    const [lowest, highest] = [node.optional(1, "state") ?? min, node.optional(2, "state") ?? max];
    return inHeldLayout([node.input(0)], (x) => limited(x, lowest, highest));
  }),
  IsInf: mapping({ detect_negative: flag(true), detect_positive: flag(true) }, (x, detects) => {
    // Nothing equals NaN.
    const isAbove = equal(x, detects.detect_positive ? Infinity : Number.NaN);
    return where(isAbove, isAbove, equal(x, detects.detect_negative ? -Infinity : Number.NaN));
  }),
  Mod: operator({ fmod: flag(false) }, (node, { fmod }) =>
    (fmod ? truncatedRemainder : remainder)(node.input(0), node.input(1)),
  ),
  Pow: operator({}, (node) => {
    const y = node.input(1, "state");
    const exponent = y.shape.length === 0 ? node.scope.known(y)?.[0] : undefined;
    return inHeldLayout([node.input(0), y], (base, power) => raise(base, power, exponent));
  }),
  Where: operator({}, (node) => inHeldLayout([node.input(0), node.input(1), node.input(2)], where)),
};
