import * as z from "zod";
import { resolveAxis } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import {
  add,
  clip,
  divide,
  floorDivide,
  maximum,
  minimum,
  remainder,
  square,
  subtract,
} from "../../../ops/arithmetic.js";
import { erf, sqrt } from "../../../ops/functions.js";
import { cast, equal, notEqual, where } from "../../../ops/logic.js";
import { reshape } from "../../../ops/shaping.js";
import { dtypeName, hint, likeOnnx, type Operator, type Operators, operator } from "../operator.js";

const NAMED_AS_IN_ONNX = [
  ...["Abs", "Acos", "Add", "Asin", "Atan", "Ceil", "Cos", "Cosh", "Div", "Elu", "Erf", "Exp"],
  ...[
    "Expm1",
    "Floor",
    "Greater",
    "Less",
    "Log",
    "Log1p",
    "LogSoftmax",
    "Mul",
    "Neg",
    "Reciprocal",
  ],
  ...["Relu", "Round", "Selu", "Sigmoid", "Sign", "Sin", "Sinh", "Softmax", "Softplus", "Softsign"],
  ...["Sqrt", "Sub", "Tan", "Tanh"],
];

const ONNX_NAMES = {
  AddN: "Sum",
  AddV2: "Add",
  GreaterEqual: "GreaterOrEqual",
  IsNan: "IsNaN",
  LessEqual: "LessOrEqual",
  LogicalAnd: "And",
  LogicalNot: "Not",
  LogicalOr: "Or",
  Maximum: "Max",
  Minimum: "Min",
  RealDiv: "Div",
  SelectV2: "Where",
};

export const layoutName = z.enum(["NHWC", "NCHW"]).default("NHWC");

/** Gives a vector the trailing axes that make it broadcast along one axis of `x`. */
export function alongAxis(vector: Tensor, axis: number, x: Tensor): Tensor {
  const trailing = x.shape.slice(resolveAxis("broadcast", axis, x.shape) + 1).map(() => 1);
  return reshape(vector, [...vector.shape, ...trailing]);
}

function unary(rule: (x: Tensor) => Tensor): Operator {
  return operator({}, (call) => rule(call.input(0)));
}

function binary(rule: (x: Tensor, y: Tensor) => Tensor, fields: z.ZodRawShape = {}): Operator {
  return operator(fields, (call) => rule(call.input(0), call.input(1)));
}

// Shapes that do not broadcast are an error here, whatever this asks for.
const comparisonFields = { incompatible_shape_error: hint };

export const elementwiseOperators: Operators = {
  ...Object.fromEntries(NAMED_AS_IN_ONNX.map((name) => [name, likeOnnx(name)])),
  ...Object.fromEntries(Object.entries(ONNX_NAMES).map(([name, onnx]) => [name, likeOnnx(onnx)])),
  Erfc: unary((x) => subtract(1, erf(x))),
  Relu6: unary((x) => clip(x, 0, 6)),
  Rsqrt: unary((x) => divide(1, sqrt(x))),
  Square: unary(square),
  DivNoNan: binary((x, y) => where(equal(y, 0), 0, divide(x, where(equal(y, 0), 1, y)))),
  Equal: binary(equal, comparisonFields),
  NotEqual: binary(notEqual, comparisonFields),
  FloorDiv: binary(floorDivide),
  FloorMod: binary(remainder),
  SquaredDifference: binary((x, y) => square(subtract(x, y))),
  Pow: operator({}, (call) => call.onnx("Pow", [call.input(0), call.input(1, "state")])),
  ClipByValue: operator({}, (call) =>
    maximum(minimum(call.input(0), call.input(2, "state")), call.input(1, "state")),
  ),
  LeakyRelu: operator({ alpha: z.number().default(0.2) }, (call, { alpha }) =>
    call.onnx("LeakyRelu", [call.input(0)], { alpha }),
  ),
  Cast: operator({ DstT: dtypeName, Truncate: z.literal(false).optional() }, (call, given) =>
    cast(call.input(0), given.DstT),
  ),
  BiasAdd: operator({ data_format: layoutName }, (call, given) => {
    const x = call.input(0);
    return add(x, alongAxis(call.input(1, "bias"), given.data_format === "NCHW" ? 1 : -1, x));
  }),
  // Unlike SelectV2, it lets a vector choose whole rows.
  Select: operator({}, (call) => {
    const [test, x] = [call.input(0), call.input(1)];
    return where(test.shape.length === 1 ? alongAxis(test, 0, x) : test, x, call.input(2));
  }),
};
