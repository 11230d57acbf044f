import * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import { abs, add, clip, divide, minimum, multiply, negate, relu } from "../ops/arithmetic.js";
import { noOptions } from "../ops/elementwise.js";
import { erf, exp, expm1, log1p, sigmoid, tanh } from "../ops/functions.js";
import { less, where } from "../ops/logic.js";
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

const SELU_ALPHA = 1.6732632423543772;
const SELU_SCALE = 1.0507009873554805;

function elu(x: Tensor, alpha: number): Tensor {
  // The branch not taken must stay finite, or its gradient would be NaN.
  const isPositive = less(0, x);
  return where(isPositive, x, multiply(expm1(where(isPositive, 0, x)), alpha));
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
  plain("gelu", "x times the normal distribution function at x.", (x) =>
    multiply(multiply(x, 0.5), add(erf(multiply(x, Math.SQRT1_2)), 1)),
  ),
  plain("swish", "x · sigmoid(x)", (x) => multiply(x, sigmoid(x))),
  plain("sigmoid", "1 / (1 + e⁻ˣ)", sigmoid),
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
