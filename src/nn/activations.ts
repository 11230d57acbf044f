import * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import {
  abs,
  add,
  clip,
  divide,
  minimum,
  multiply,
  multiplyAdd,
  negate,
  relu,
} from "../ops/arithmetic.js";
import { noOptions } from "../ops/elementwise.js";
import { erf, exp, expm1, log1p, sigmoid, tanh } from "../ops/functions.js";
import { less, lessEqual, where } from "../ops/logic.js";
import { softmax } from "../ops/softmax.js";
import { type Choice, type Definition, Registry } from "../support/registry.js";
import type { LayerScope } from "./layer.js";

interface Activation<Options = unknown> extends Definition<Options> {
  apply(x: Tensor, options: Options, scope: LayerScope): Tensor;
}

function defineActivation<Options>(activation: Activation<Options>): Activation<Options> {
  return activation;
}

function plain(name: string, description: string, apply: (x: Tensor) => Tensor): Activation {
  return { name, description, options: noOptions, apply };
}

export const SELU_ALPHA = 1.6732632423543772;
export const SELU_SCALE = 1.0507009873554805;

export function elu(x: Tensor, alpha: number): Tensor {
  // The branch not taken must stay finite, or its gradient would be NaN.
  const isPositive = less(0, x);
  return where(isPositive, x, multiply(expm1(where(isPositive, 0, x)), alpha));
}

export function gelu(x: Tensor): Tensor {
  return multiply(multiply(x, 0.5), add(erf(multiply(x, Math.SQRT1_2)), 1));
}

/** ln(1 + eˣ), without overflow. */
export function softplus(x: Tensor): Tensor {
  const isPositive = less(0, x);
  return add(where(isPositive, x, 0), log1p(exp(where(isPositive, negate(x), x))));
}

export const activations = new Registry<Activation>("activation", [
  plain("identity", "x", (x) => x),
  plain("relu", "max(x, 0)", relu),
  plain("relu6", "min(max(x, 0), 6)", (x) => minimum(relu(x), 6)),
  defineActivation({
    name: "leakyRelu",
    description: "x if it is positive, else alpha · x.",
    options: z.strictObject({ alpha: z.number().default(0.01).describe("The slope below zero.") }),
    apply: (x, { alpha }) => where(less(0, x), x, multiply(x, alpha)),
  }),
  defineActivation({
    name: "rrelu",
    description: "leakyRelu with a random slope in training, and the mean slope otherwise.",
    options: z
      .strictObject({
        low: z
          .number()
          .default(1 / 8)
          .describe("The least slope."),
        high: z
          .number()
          .default(1 / 3)
          .describe("The greatest slope."),
      })
      .refine(({ low, high }) => low <= high, "expected low to be at most high"),
    apply(x, { low, high }, scope) {
      const slope = scope.training
        ? multiplyAdd(scope.random("slope", "uniform", x.shape), high - low, low)
        : (low + high) / 2;
      return where(less(0, x), x, multiply(x, slope));
    },
  }),
  defineActivation({
    name: "thresholdedRelu",
    description: "x if it is above the threshold, else 0.",
    options: z.strictObject({
      threshold: z.number().default(1).describe("Where x starts to pass."),
    }),
    apply: (x, { threshold }) => where(lessEqual(x, threshold), 0, x),
  }),
  defineActivation({
    name: "elu",
    description: "x if it is positive, else alpha · (eˣ − 1).",
    options: z.strictObject({
      alpha: z.number().default(1).describe("Large negative inputs tend to minus this."),
    }),
    apply: (x, { alpha }) => elu(x, alpha),
  }),
  plain("selu", "The self-normalising form of elu.", (x) =>
    multiply(elu(x, SELU_ALPHA), SELU_SCALE),
  ),
  plain("gelu", "x times the normal distribution function at x.", gelu),
  plain("swish", "x · sigmoid(x)", (x) => multiply(x, sigmoid(x))),
  plain("sigmoid", "1 / (1 + e⁻ˣ)", sigmoid),
  defineActivation({
    name: "hardSigmoid",
    description: "slope · x + 0.5, held between 0 and 1.",
    options: z.strictObject({
      slope: z.number().positive().default(0.2).describe("PyTorch and Keras 3 use 1/6."),
    }),
    apply: (x, { slope }) => clip(multiplyAdd(x, slope, 0.5), 0, 1),
  }),
  plain("mish", "x · tanh(softplus(x))", (x) => multiply(x, tanh(softplus(x)))),
  plain("cube", "x³", (x) => multiply(multiply(x, x), x)),
  plain("tanh", "The hyperbolic tangent.", tanh),
  plain("hardTanh", "x, held between −1 and 1.", (x) => clip(x, -1, 1)),
  plain("softplus", "ln(1 + eˣ)", softplus),
  plain("softsign", "x / (1 + |x|)", (x) => divide(x, add(abs(x), 1))),
  plain("softmax", "Probabilities along the last axis.", softmax),
]);

export function activate(choice: Choice | string, x: Tensor, scope: LayerScope): Tensor {
  const { entry, options } = activations.resolve(choice);
  return entry.apply(x, options, scope);
}
