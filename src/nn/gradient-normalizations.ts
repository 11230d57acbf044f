import * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import { clip, divide, maximum, multiply } from "../ops/arithmetic.js";
import { noOptions } from "../ops/elementwise.js";
import { cast } from "../ops/logic.js";
import { type Definition, Registry } from "../support/registry.js";

export interface GradientNormalization<Options = unknown> extends Definition<Options> {
  /** Which gradients are measured together. */
  readonly scope: "layer" | "parameter" | "element";
  /** `norm` is the float64 Euclidean length of all the gradients in the scope. */
  apply(gradient: Tensor, norm: Tensor, options: Options): Tensor;
}

// Keeps a gradient of zeros from becoming NaN.
const LEAST_NORM = 1e-30;

const renormalize = {
  options: noOptions,
  apply: (gradient: Tensor, norm: Tensor): Tensor =>
    multiply(gradient, cast(divide(1, maximum(norm, LEAST_NORM)), gradient.dtype)),
};

/** Scales `values`, whose length is `norm`, down to a length of `limit` if they are longer. */
export function limitNorm(values: Tensor, norm: Tensor, limit: number): Tensor {
  return multiply(values, cast(divide(limit, maximum(norm, limit)), values.dtype));
}

const clipL2 = {
  options: z.number().positive().describe("The greatest Euclidean length."),
  apply: limitNorm,
};

export const gradientNormalizations = new Registry<GradientNormalization>(
  "gradient normalization",
  [
    {
      name: "renormalizeL2PerLayer",
      description: "Scales each layer's gradients, taken together, to a length of 1.",
      scope: "layer",
      ...renormalize,
    },
    {
      name: "renormalizeL2PerParameterType",
      description:
        "Scales the gradient of each layer's weights, biases and so on to a length of 1.",
      scope: "parameter",
      ...renormalize,
    },
    {
      name: "clipByValue",
      description: "Holds each element of the gradient between minus the limit and the limit.",
      scope: "element",
      options: z.number().positive().describe("The greatest absolute value."),
      apply: (gradient, _, limit: number) => clip(gradient, -limit, limit),
    },
    {
      name: "clipL2PerLayer",
      description: "Scales each layer's gradients, taken together, down to a greatest length.",
      scope: "layer",
      ...clipL2,
    },
    {
      name: "clipL2PerParameterType",
      description:
        "Scales the gradient of each layer's weights, biases and so on down to a greatest length.",
      scope: "parameter",
      ...clipL2,
    },
  ],
);
