import * as z from "zod";
import { elementCount, resolveAxis } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { elu, gelu, SELU_ALPHA, SELU_SCALE, softplus } from "../../../../nn/activations.js";
import {
  abs,
  add,
  clip,
  divide,
  multiply,
  multiplyAdd,
  relu,
  square,
} from "../../../../ops/arithmetic.js";
import { sigmoid, tanh } from "../../../../ops/functions.js";
import { less, where } from "../../../../ops/logic.js";
import { reshape, swapAxes } from "../../../../ops/shaping.js";
import { logSoftmax, softmax } from "../../../../ops/softmax.js";
import { inHeldLayout } from "../layout.js";
import { type Operator, type Operators, operator } from "../operator.js";
import { mapping, unary } from "./elementwise.js";

const GELU_CUBIC = 0.044715;

function leaky(x: Tensor, slope: Tensor | number): Tensor {
  return where(less(0, x), x, multiply(x, slope));
}

function hardSigmoid(x: Tensor, slope: number, offset: number): Tensor {
  return clip(multiplyAdd(x, slope, offset), 0, 1);
}

function geluByTanh(x: Tensor): Tensor {
  const inner = multiply(x, multiplyAdd(square(x), GELU_CUBIC, 1));
  return multiply(multiply(x, 0.5), add(tanh(multiply(inner, Math.sqrt(2 / Math.PI))), 1));
}

/** Before opset 13, all the axes from `axis` on count as one. */
function alongAxis(rule: (x: Tensor) => Tensor): Operator {
  return operator({ axis: z.int().optional() }, (node, attributes) => {
    const x = node.input(0);
    const flattens = node.opset < 13;
    const axis = resolveAxis("Softmax", attributes.axis ?? (flattens ? 1 : -1), x.shape);
    if (axis === x.shape.length - 1) {
      return rule(x);
    }
    if (flattens) {
      const rows = reshape(x, [...x.shape.slice(0, axis), elementCount(x.shape.slice(axis))]);
      return reshape(rule(rows), x.shape);
    }
    return swapAxes(rule(swapAxes(x, axis, -1)), axis, -1);
  });
}

export const activationOperators: Operators = {
  Celu: mapping({ alpha: z.number().positive().default(1) }, (x, { alpha }) =>
    multiply(elu(divide(x, alpha), 1), alpha),
  ),
  Elu: mapping({ alpha: z.number().default(1) }, (x, { alpha }) => elu(x, alpha)),
  Gelu: mapping({ approximate: z.enum(["none", "tanh"]).default("none") }, (x, { approximate }) =>
    approximate === "tanh" ? geluByTanh(x) : gelu(x),
  ),
  HardSigmoid: mapping(
    { alpha: z.number().default(0.2), beta: z.number().default(0.5) },
    (x, { alpha, beta }) => hardSigmoid(x, alpha, beta),
  ),
  HardSwish: unary((x) => multiply(x, hardSigmoid(x, 1 / 6, 0.5))),
  LeakyRelu: mapping({ alpha: z.number().default(0.01) }, (x, { alpha }) => leaky(x, alpha)),
  LogSoftmax: alongAxis(logSoftmax),
  Mish: unary((x) => multiply(x, tanh(softplus(x)))),
  PRelu: operator({}, (node) => inHeldLayout([node.input(0), node.input(1, "scale")], leaky)),
  Relu: unary(relu),
  Selu: mapping(
    { alpha: z.number().default(SELU_ALPHA), gamma: z.number().default(SELU_SCALE) },
    (x, { alpha, gamma }) => multiply(elu(x, alpha), gamma),
  ),
  Sigmoid: unary(sigmoid),
  Softmax: alongAxis(softmax),
  Softplus: unary(softplus),
  Softsign: unary((x) => divide(x, add(abs(x), 1))),
  Swish: mapping({ alpha: z.number().default(1) }, (x, { alpha }) =>
    multiply(x, sigmoid(multiply(x, alpha))),
  ),
  Tanh: unary(tanh),
  ThresholdedRelu: mapping({ alpha: z.number().default(1) }, (x, { alpha }) =>
    where(less(alpha, x), x, 0),
  ),
};
