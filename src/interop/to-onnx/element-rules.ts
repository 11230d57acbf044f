// The elementwise ops. ONNX promotes no types, so the operands are cast first.

import { type DType, isFloat, promote } from "../../engine/dtype.js";
import { itemAt } from "../../support/lists.js";
import type { OnnxBuilder, Value } from "./builder.js";
import type { OpRule, OpRules } from "./op-rule.js";

type Formula = (onnx: OnnxBuilder, x: Value, y: Value, z: Value) => Value;

/** ONNX Runtime has these in float32 only. */
const NARROW = ["Tan", "Asin", "Acos", "Atan", "Sinh", "Cosh", "Erf"];

export function applyFunction(onnx: OnnxBuilder, op: string, x: Value): Value {
  if (x.type === "float64" && NARROW.includes(op)) {
    return onnx.cast(onnx.op(op, [onnx.cast(x, "float32")]), "float64");
  }
  return onnx.op(op, [x]);
}

/** ONNX has no arithmetic on truth values, and its runtimes little on bytes. */
export function workingType(...dtypes: readonly DType[]): DType {
  return promote("int32", ...dtypes);
}

function elementwise(formula: Formula): OpRule {
  return (onnx, inputs, node) => {
    const type = workingType(...[...node.inputs, ...node.outputs].map(({ dtype }) => dtype));
    const operands = inputs.map((input) => onnx.cast(input, type));
    const x = itemAt(operands, 0);
    return formula(onnx, x, operands[1] ?? x, operands[2] ?? x);
  };
}

function unary(op: string): OpRule {
  return elementwise((onnx, x) => applyFunction(onnx, op, x));
}

function binary(op: string): OpRule {
  return elementwise((onnx, x, y) => onnx.op(op, [x, y]));
}

/** In float64, which keeps the digits that adding 1 would take from a float32. */
function widened(formula: (onnx: OnnxBuilder, x: Value) => Value): OpRule {
  return (onnx, inputs) => formula(onnx, onnx.cast(itemAt(inputs, 0), "float64"));
}

/** With the sign of y. An integer modulo 0 is 0. */
function remainder(onnx: OnnxBuilder, x: Value, y: Value): Value {
  if (!isFloat(x.type as DType)) {
    return onnx.op("Mod", [x, onnx.where(onnx.op("Equal", [y, 0]), 1, y)]);
  }
  const rest = onnx.op("Mod", [x, y], { fmod: 1 });
  const signsDiffer = onnx.op("Less", [onnx.op("Mul", [rest, onnx.op("Sign", [y])]), 0]);
  return onnx.where(signsDiffer, onnx.op("Add", [rest, y]), rest);
}

const floorDivide: Formula = (onnx, x, y) => {
  const multiple = onnx.op("Sub", [x, remainder(onnx, x, y)]);
  if (isFloat(x.type as DType)) {
    return onnx.op("Round", [onnx.op("Div", [multiple, y])]);
  }
  const byZero = onnx.op("Equal", [y, 0]);
  return onnx.where(byZero, 0, onnx.op("Div", [multiple, onnx.where(byZero, 1, y)]));
};

export const elementRules: OpRules = {
  negate: unary("Neg"),
  sign: unary("Sign"),
  abs: unary("Abs"),
  sqrt: unary("Sqrt"),
  exp: unary("Exp"),
  log: unary("Log"),
  tanh: unary("Tanh"),
  sigmoid: unary("Sigmoid"),
  erf: unary("Erf"),
  floor: unary("Floor"),
  ceil: unary("Ceil"),
  round: unary("Round"),
  sin: unary("Sin"),
  cos: unary("Cos"),
  tan: unary("Tan"),
  asin: unary("Asin"),
  acos: unary("Acos"),
  atan: unary("Atan"),
  sinh: unary("Sinh"),
  cosh: unary("Cosh"),
  relu: unary("Relu"),
  expm1: widened((onnx, x) => onnx.op("Sub", [onnx.op("Exp", [x]), 1])),
  log1p: widened((onnx, x) => onnx.op("Log", [onnx.op("Add", [x, 1])])),
  add: binary("Add"),
  subtract: binary("Sub"),
  multiply: binary("Mul"),
  divide: binary("Div"),
  power: binary("Pow"),
  maximum: binary("Max"),
  minimum: binary("Min"),
  equal: binary("Equal"),
  less: binary("Less"),
  lessEqual: binary("LessOrEqual"),
  notEqual: elementwise((onnx, x, y) => onnx.op("Not", [onnx.op("Equal", [x, y])])),
  multiplyAdd: elementwise((onnx, x, y, z) => onnx.op("Add", [onnx.op("Mul", [x, y]), z])),
  floorDivide: elementwise(floorDivide),
  remainder: elementwise(remainder),
  where(onnx, inputs, { outputs }) {
    const type = workingType(itemAt(outputs, 0).dtype);
    const branch = (index: number): Value => onnx.cast(itemAt(inputs, index), type);
    return onnx.where(onnx.cast(itemAt(inputs, 0), "bool"), branch(1), branch(2));
  },
  centreAndScale(onnx, inputs) {
    const centred = onnx.op("Sub", inputs.slice(0, 2));
    return onnx.op("Add", [onnx.op("Mul", [centred, itemAt(inputs, 2)]), itemAt(inputs, 3)]);
  },
  // Every result is cast to its tensor's type afterwards.
  cast: (_, inputs) => itemAt(inputs, 0),
  stopGradient: (_, inputs) => itemAt(inputs, 0),
};
