import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, clip, divide, maximum, multiply, square, subtract } from "../../ops/arithmetic.js";
import { sigmoid } from "../../ops/functions.js";
import { expandDims, reshape } from "../../ops/shaping.js";
import { concat } from "../../ops/slicing.js";
import { valueAt } from "../../support/lists.js";
import { ints } from "../onnx/import/operator.js";
import type { Operator, Operators } from "../tensorflow/operator.js";
import { tensorflowOperators } from "../tensorflow/operators/index.js";
import { matrixProduct } from "../tensorflow/operators/products.js";
import { stridedSlice } from "../tensorflow/operators/slicing.js";
import { bit, op } from "./definition.js";
import { layerOperators } from "./layers.js";
import { lstmLayer } from "./lstm.js";

const UNARY_IN_ONNX = {
  ...{ abs: "Abs", erf: "Erf", exp: "Exp", log: "Log", neg: "Neg", selu: "Selu", sqrt: "Sqrt" },
  ...{
    sigmoid: "Sigmoid",
    softplus: "Softplus",
    softsign: "Softsign",
    swish: "Swish",
    tanh: "Tanh",
  },
};
const BINARY_IN_ONNX = { add: "Add", subtract: "Sub", multiply: "Mul", divide: "Div" };

/** SameDiff's gelu is x · sigmoid(1.702 x). */
const GELU_SLOPE = 1.702;
/** The negated code of "c", which marks a row-major reshape. */
const ROW_MAJOR = -99;

const oneInt = z.tuple([z.int()]);

function likeOnnx(names: Readonly<Record<string, string>>, arity: number): Operators {
  const entries = Object.entries(names).map(([name, opType]) => [
    name,
    op(arity, {}, (call) => call.onnx(opType, call.inputs())),
  ]);
  return Object.fromEntries(entries);
}

function withScalar(rule: (x: Tensor, scalar: number) => Tensor): Operator {
  return op(1, { scalar: z.number() }, (call, { scalar }) => rule(call.input(0), scalar));
}

function alongAxis(opType: string): Operator {
  return op(1, { ints: oneInt.default([-1]) }, (call, { ints: [axis] }) =>
    call.onnx(opType, call.inputs(), { axis }),
  );
}

/** The second flag only restates the kind of op. */
function reduction(opType: string): Operator {
  const dimensions = z.array(z.int().nonnegative()).default([]);
  return op(1, { dimensions, bools: z.tuple([bit, bit]) }, (call, given) =>
    call.onnx(opType, call.inputs(), { axes: given.dimensions, keepdims: Number(given.bools[0]) }),
  );
}

const product = op(
  2,
  {
    ints: z.tuple([bit, bit, z.literal(0)]),
    floats: z.tuple([z.literal(1), z.literal(0)]).optional(),
  },
  (call, { ints: [turnsLeft, turnsRight] }) => matrixProduct(call, turnsLeft, turnsRight),
);

const indexing = op(
  1,
  { ints: ints.refine(({ length }) => length >= 8 && length % 3 === 2) },
  (call, given) => {
    const [
      begin_mask = 0,
      ellipsis_mask = 0,
      end_mask = 0,
      new_axis_mask = 0,
      shrink_axis_mask = 0,
      ...rest
    ] = given.ints;
    const count = rest.length / 3;
    const bounds = {
      begin: rest.slice(0, count),
      end: rest.slice(count, -count),
      strides: rest.slice(-count),
    };
    return stridedSlice(call, bounds, {
      begin_mask,
      ellipsis_mask,
      end_mask,
      new_axis_mask,
      shrink_axis_mask,
    });
  },
);

const operators: Operators = {
  Placeholder: valueAt(tensorflowOperators, "Placeholder"),
  variable: valueAt(tensorflowOperators, "VariableV2"),
  ...likeOnnx(UNARY_IN_ONNX, 1),
  ...likeOnnx(BINARY_IN_ONNX, 2),
  identity: op(1, {}, (call) => call.input(0)),
  square: op(1, {}, (call) => square(call.input(0))),
  gelu: op(1, {}, (call) => multiply(call.input(0), sigmoid(multiply(call.input(0), GELU_SLOPE)))),
  elu: op(1, { floats: z.tuple([z.number()]).default([1]) }, (call, { floats: [alpha] }) =>
    call.onnx("Elu", call.inputs(), { alpha }),
  ),
  // The list repeats the scalar.
  leakyrelu: op(
    1,
    { scalar: z.number(), floats: z.tuple([z.number()]).optional() },
    (call, { scalar }) => call.onnx("LeakyRelu", call.inputs(), { alpha: scalar }),
  ),
  relu: op(1, { scalar: z.number() }, (call, { scalar }) =>
    scalar === 0 ? call.onnx("Relu", call.inputs()) : maximum(call.input(0), scalar),
  ),
  relu6: withScalar((x, lowest) => clip(x, lowest, 6)),
  add_scalar: withScalar(add),
  sub_scalar: withScalar(subtract),
  mul_scalar: withScalar(multiply),
  div_scalar: withScalar(divide),
  rsub_scalar: withScalar((x, scalar) => subtract(scalar, x)),
  rdiv_scalar: withScalar((x, scalar) => divide(scalar, x)),
  softmax: alongAxis("Softmax"),
  log_softmax: alongAxis("LogSoftmax"),
  reduce_max: reduction("ReduceMax"),
  reduce_mean: reduction("ReduceMean"),
  reduce_min: reduction("ReduceMin"),
  reduce_sum: reduction("ReduceSum"),
  argmax: op(1, { ints: oneInt, bools: z.tuple([bit]).default([false]) }, (call, given) =>
    call.onnx("ArgMax", call.inputs(), { axis: given.ints[0], keepdims: Number(given.bools[0]) }),
  ),
  matmul: product,
  mmul: product,
  xw_plus_b: op(3, {}, (call) => add(matrixProduct(call, false, false), call.input(2, "bias"))),
  concat: op(Infinity, { ints: oneInt, bools: z.tuple([z.literal(0)]).optional() }, (call, given) =>
    concat(call.inputs(), given.ints[0]),
  ),
  gather: op(2, { ints: oneInt }, (call, { ints: [axis] }) =>
    call.onnx("Gather", call.inputs(), { axis }),
  ),
  expand_dims: op(1, { ints: oneInt }, (call, { ints: [axis] }) => expandDims(call.input(0), axis)),
  squeeze: op(1, { ints }, (call, { ints: axes }) => call.onnx("Squeeze", call.inputs(), { axes })),
  permute: op(1, { ints }, (call, { ints: perm }) =>
    call.onnx("Transpose", call.inputs(), { perm }),
  ),
  transpose: op(1, {}, (call) => call.onnx("Transpose", call.inputs())),
  reshape: op(1, { ints: z.tuple([z.literal(ROW_MAJOR)], z.int()) }, (call, given) =>
    reshape(call.input(0), given.ints.slice(1)),
  ),
  strided_slice: indexing,
  ...layerOperators,
  lstmLayer,
};

export const sameDiffOperators: ReadonlyMap<string, Operator> = new Map(Object.entries(operators));
