// The public `ops` namespace. Whatever is listed here is kept.

import * as z from "zod";
import * as arithmetic from "../ops/arithmetic.js";
import { cumsum as plainCumsum } from "../ops/cumsum.js";
import { eigh as plainEigh } from "../ops/eigh.js";
import * as functions from "../ops/functions.js";
import * as gathering from "../ops/gather.js";
import { gradients as plainGradients } from "../ops/gradients.js";
import * as leaves from "../ops/leaves.js";
import * as logic from "../ops/logic.js";
import { matmul as plainMatmul } from "../ops/matmul.js";
import * as ordering from "../ops/ordering.js";
import * as draws from "../ops/random.js";
import * as reductions from "../ops/reductions.js";
import { scatter as plainScatter } from "../ops/scatter.js";
import * as shaping from "../ops/shaping.js";
import * as slicing from "../ops/slicing.js";
import * as softmaxes from "../ops/softmax.js";
import {
  DTYPE,
  FLAG,
  guard,
  INTEGER,
  INTEGERS,
  NUMBER,
  OPERAND,
  optional,
  SHAPE,
  SIZE,
  TENSOR,
  TENSORS,
} from "./guard.js";

export { cond, whileLoop } from "../ops/control-flow.js";
export { averagePool2d, conv2d, maxPool2d, transposedConv2d } from "./image-ops.js";

const reduceOptions = z.strictObject({
  axes: z.union([INTEGER, INTEGERS]).optional(),
  keepDims: FLAG.optional(),
});
const varianceOptions = reduceOptions.extend({ correction: z.number().optional() });
const typed = z.looseObject({ dtype: DTYPE });
const values = z
  .union([z.array(z.union([NUMBER, z.bigint()])), z.custom(ArrayBuffer.isView)])
  .describe("a flat list of numbers");

const UNARY = [TENSOR];
const BINARY = [OPERAND, OPERAND];
const REDUCTION = [TENSOR, reduceOptions];

export const abs = guard("abs", arithmetic.abs, UNARY);
export const negate = guard("negate", arithmetic.negate, UNARY);
export const relu = guard("relu", arithmetic.relu, UNARY);
export const sign = guard("sign", arithmetic.sign, UNARY);
export const square = guard("square", arithmetic.square, UNARY);
export const add = guard("add", arithmetic.add, BINARY);
export const subtract = guard("subtract", arithmetic.subtract, BINARY);
export const multiply = guard("multiply", arithmetic.multiply, BINARY);
export const divide = guard("divide", arithmetic.divide, BINARY);
export const floorDivide = guard("floorDivide", arithmetic.floorDivide, BINARY);
export const remainder = guard("remainder", arithmetic.remainder, BINARY);
export const maximum = guard("maximum", arithmetic.maximum, BINARY);
export const minimum = guard("minimum", arithmetic.minimum, BINARY);
export const multiplyAdd = guard("multiplyAdd", arithmetic.multiplyAdd, [
  OPERAND,
  OPERAND,
  OPERAND,
]);
export const clip = guard("clip", arithmetic.clip, [TENSOR, OPERAND, OPERAND]);

export const sqrt = guard("sqrt", functions.sqrt, UNARY);
export const exp = guard("exp", functions.exp, UNARY);
export const expm1 = guard("expm1", functions.expm1, UNARY);
export const log = guard("log", functions.log, UNARY);
export const log1p = guard("log1p", functions.log1p, UNARY);
export const erf = guard("erf", functions.erf, UNARY);
export const sigmoid = guard("sigmoid", functions.sigmoid, UNARY);
export const tanh = guard("tanh", functions.tanh, UNARY);
export const sin = guard("sin", functions.sin, UNARY);
export const cos = guard("cos", functions.cos, UNARY);
export const tan = guard("tan", functions.tan, UNARY);
export const asin = guard("asin", functions.asin, UNARY);
export const acos = guard("acos", functions.acos, UNARY);
export const atan = guard("atan", functions.atan, UNARY);
export const sinh = guard("sinh", functions.sinh, UNARY);
export const cosh = guard("cosh", functions.cosh, UNARY);
export const floor = guard("floor", functions.floor, UNARY);
export const ceil = guard("ceil", functions.ceil, UNARY);
export const round = guard("round", functions.round, UNARY);
export const atan2 = guard("atan2", functions.atan2, BINARY);
export const power = guard("power", functions.power, BINARY);

export const equal = guard("equal", logic.equal, BINARY);
export const notEqual = guard("notEqual", logic.notEqual, BINARY);
export const less = guard("less", logic.less, BINARY);
export const lessEqual = guard("lessEqual", logic.lessEqual, BINARY);
export const greater = guard("greater", logic.greater, BINARY);
export const greaterEqual = guard("greaterEqual", logic.greaterEqual, BINARY);
export const where = guard("where", logic.where, [TENSOR, OPERAND, OPERAND]);
export const cast = guard("cast", logic.cast, [TENSOR, DTYPE]);
export const stopGradient = guard("stopGradient", logic.stopGradient, UNARY);

export const sum = guard("sum", reductions.sum, REDUCTION);
export const product = guard("product", reductions.product, REDUCTION);
export const mean = guard("mean", reductions.mean, REDUCTION);
export const max = guard("max", reductions.max, REDUCTION);
export const min = guard("min", reductions.min, REDUCTION);
export const variance = guard("variance", reductions.variance, [TENSOR, varianceOptions]);

export const argmax = guard("argmax", ordering.argmax, [TENSOR, INTEGER]);
export const argmin = guard("argmin", ordering.argmin, [TENSOR, INTEGER]);
export const argsort = guard("argsort", ordering.argsort, [TENSOR, INTEGER, optional(FLAG)]);
export const sort = guard("sort", ordering.sort, [TENSOR, INTEGER, optional(FLAG)]);

export const reshape = guard("reshape", shaping.reshape, [TENSOR, SHAPE]);
export const broadcast = guard("broadcast", shaping.broadcast, [TENSOR, SHAPE]);
export const expandDims = guard("expandDims", shaping.expandDims, [TENSOR, INTEGER]);
export const permute = guard("permute", shaping.permute, [TENSOR, INTEGERS]);
export const swapAxes = guard("swapAxes", shaping.swapAxes, [TENSOR, INTEGER, INTEGER]);

export const slice = guard("slice", slicing.slice, [TENSOR, INTEGER, SIZE, SIZE]);
export const pad = guard("pad", slicing.pad, [TENSOR, INTEGER, SIZE, SIZE, optional(NUMBER)]);
export const concat = guard("concat", slicing.concat, [TENSORS, INTEGER]);
export const stack = guard("stack", slicing.stack, [TENSORS, INTEGER]);

export const gather = guard("gather", gathering.gather, [TENSOR, TENSOR, optional(INTEGER)]);
export const scatterAdd = guard("scatterAdd", gathering.scatterAdd, [
  TENSOR,
  TENSOR,
  INTEGER,
  SIZE,
]);
export const oneHot = guard("oneHot", gathering.oneHot, [TENSOR, INTEGER, typed]);

export const softmax = guard("softmax", softmaxes.softmax, UNARY);
export const logSoftmax = guard("logSoftmax", softmaxes.logSoftmax, UNARY);
export const softmaxCrossEntropy = guard("softmaxCrossEntropy", softmaxes.softmaxCrossEntropy, [
  TENSOR,
  TENSOR,
]);

export const fill = guard("fill", leaves.fill, [NUMBER, optional(SHAPE), optional(DTYPE)]);
export const constant = guard("constant", leaves.constant, [values, INTEGERS, optional(DTYPE)]);
export const zerosLike = guard("zerosLike", leaves.zerosLike, UNARY);
export const sizeOf = guard("sizeOf", leaves.sizeOf, [SIZE]);

export const random = guard("random", draws.random, [TENSOR, draws.randomOptions]);
export const randomKey = guard("randomKey", draws.randomKey, [INTEGER, optional(INTEGER)]);

export const matmul = guard("matmul", plainMatmul, [TENSOR, TENSOR]);
export const eigh = guard("eigh", plainEigh, UNARY);
export const cumsum = guard("cumsum", plainCumsum, [TENSOR, INTEGER, optional(FLAG)]);
export const scatter = guard("scatter", plainScatter, [TENSOR, TENSOR, TENSOR, optional(INTEGER)]);
export const gradients = guard("gradients", plainGradients, [TENSOR, TENSORS]);
