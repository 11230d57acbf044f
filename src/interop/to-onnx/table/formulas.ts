// The arithmetic that transforms and expressions share, on float64 values. NaN stays NaN.

import type { OnnxBuilder, Operand, Value } from "../builder.js";
import { applyFunction } from "../element-rules.js";

type Unary = (onnx: OnnxBuilder, x: Value) => Value;
type Binary = (onnx: OnnxBuilder, x: Operand, y: Operand) => Value;

/** Gives NaN wherever one of the operands is. */
export function withGapsOf(onnx: OnnxBuilder, operands: readonly Value[], result: Value): Value {
  return operands.reduce((kept, one) => onnx.where(onnx.op("IsNaN", [one]), one, kept), result);
}

function unary(op: string): Unary {
  return (onnx, x) => applyFunction(onnx, op, x);
}

function binary(op: string): Binary {
  return (onnx, x, y) => onnx.op(op, [x, y]);
}

const floor = unary("Floor");
const sign: Unary = (onnx, x) => withGapsOf(onnx, [x], onnx.op("Sign", [x]));

function towardsZeroFrom(extra: number): Unary {
  return (onnx, x) => {
    const size = floor(onnx, onnx.op("Add", [onnx.op("Abs", [x]), extra]));
    return onnx.op("Mul", [sign(onnx, x), size]);
  };
}

function logTo(base: number): Unary {
  return (onnx, x) => logarithm(onnx, x, base);
}

/** A power of the base gives a whole number exactly, since a later step may round or bin it. */
export function logarithm(onnx: OnnxBuilder, x: Value, base: number): Value {
  const result = onnx.op("Div", [onnx.op("Log", [x]), Math.log(base)]);
  if (base !== 2 && base !== 10) {
    return result;
  }
  const whole = floor(onnx, onnx.op("Add", [result, 0.5]));
  return onnx.where(onnx.op("Equal", [onnx.op("Pow", [base, whole]), x]), whole, result);
}

export const FUNCTIONS = {
  abs: unary("Abs"),
  ceil: unary("Ceil"),
  floor,
  round: towardsZeroFrom(0.5),
  trunc: towardsZeroFrom(0),
  sign,
  sqrt: unary("Sqrt"),
  exp: unary("Exp"),
  expm1: (onnx, x) => onnx.op("Sub", [onnx.op("Exp", [x]), 1]),
  log: unary("Log"),
  log1p: (onnx, x) => onnx.op("Log", [onnx.op("Add", [x, 1])]),
  log2: logTo(2),
  log10: logTo(10),
  sin: unary("Sin"),
  cos: unary("Cos"),
  tan: (onnx, x) => onnx.op("Div", [onnx.op("Sin", [x]), onnx.op("Cos", [x])]),
  asin: unary("Asin"),
  acos: unary("Acos"),
  atan: unary("Atan"),
  sinh: unary("Sinh"),
  cosh: unary("Cosh"),
  tanh: unary("Tanh"),
} satisfies Record<string, Unary>;

const modulus: Binary = (onnx, x, y) => onnx.op("Mod", [x, y], { fmod: 1 });

const quotient: Binary = (onnx, x, y) => {
  const multiple = onnx.op("Sub", [x, modulus(onnx, x, y)]);
  return onnx.op("Round", [onnx.op("Div", [multiple, y])]);
};

/** Runtimes differ on whether Min and Max pass NaN on. */
function extreme(op: string): Binary {
  return (onnx, x, y) => {
    const sum = onnx.op("Add", [x, y]);
    return withGapsOf(onnx, [sum], onnx.op(op, [x, y]));
  };
}

export const OPERATIONS = {
  add: binary("Add"),
  subtract: binary("Sub"),
  multiply: binary("Mul"),
  divide: binary("Div"),
  quotient,
  modulus,
  reverseSubtract: (onnx, x, y) => onnx.op("Sub", [y, x]),
  reverseDivide: (onnx, x, y) => onnx.op("Div", [y, x]),
  reverseQuotient: (onnx, x, y) => quotient(onnx, y, x),
  min: extreme("Min"),
  max: extreme("Max"),
} satisfies Record<string, Binary>;
