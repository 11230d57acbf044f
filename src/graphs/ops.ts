// The public `ops` namespace. Whatever is listed here is kept.

export {
  abs,
  add,
  clip,
  divide,
  floorDivide,
  maximum,
  minimum,
  multiply,
  multiplyAdd,
  negate,
  relu,
  remainder,
  sign,
  square,
  subtract,
} from "../ops/arithmetic.js";
export { cond, whileLoop } from "../ops/control-flow.js";
export {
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
  power,
  round,
  sigmoid,
  sin,
  sinh,
  sqrt,
  tan,
  tanh,
} from "../ops/functions.js";
export { gather, oneHot, scatterAdd } from "../ops/gather.js";
export { gradients } from "../ops/gradients.js";
export { constant, fill, sizeOf, zerosLike } from "../ops/leaves.js";
export {
  cast,
  equal,
  greater,
  greaterEqual,
  less,
  lessEqual,
  notEqual,
  stopGradient,
  where,
} from "../ops/logic.js";
export { matmul } from "../ops/matmul.js";
export { random, randomKey } from "../ops/random.js";
export { max, mean, min, product, sum, variance } from "../ops/reductions.js";
export { broadcast, expandDims, permute, reshape, swapAxes } from "../ops/shaping.js";
export { concat, pad, slice, stack } from "../ops/slicing.js";
export { logSoftmax, softmax, softmaxCrossEntropy } from "../ops/softmax.js";
