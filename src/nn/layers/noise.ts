// Layers that disturb their input in training, and pass it on untouched otherwise.

import * as z from "zod";
import type { Shape } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { multiply, multiplyAdd } from "../../ops/arithmetic.js";
import { less, where } from "../../ops/logic.js";
import { SELU_ALPHA, SELU_SCALE } from "../activations.js";
import { defineLayer, type LayerScope } from "../layer.js";

function rateOption(usual: number, description: string): z.ZodDefault<z.ZodNumber> {
  return z.number().min(0).lt(1).default(usual).describe(description);
}

/** `maskShape` broadcasts to the input's. */
function drop(scope: LayerScope, input: Tensor, rate: number, maskShape: Shape): Tensor {
  if (!scope.training || rate === 0) {
    return input;
  }
  const isDropped = less(scope.random("mask", "uniform", maskShape), rate);
  return where(isDropped, 0, multiply(input, 1 / (1 - rate)));
}

export const dropout = defineLayer({
  name: "dropout",
  description: "In training, sets random features to zero and scales up the rest to keep the mean.",
  options: z.strictObject({ rate: rateOption(0.5, "The share of features dropped.") }),
  build: (scope, input, { rate }) => drop(scope, input, rate, input.shape),
});

export const spatialDropout = defineLayer({
  name: "spatialDropout",
  description:
    "Dropout of whole channels, whose neighbouring pixels would stand in for each other.",
  options: z.strictObject({ rate: rateOption(0.1, "The share of channels dropped.") }),
  build(scope, input, { rate }) {
    const last = input.shape.length - 1;
    const maskShape = input.shape.map((size, axis) => (axis === 0 || axis === last ? size : 1));
    return drop(scope, input, rate, maskShape);
  },
});

export const alphaDropout = defineLayer({
  name: "alphaDropout",
  description: "Dropout for selu networks, which keeps both a mean of 0 and a variance of 1.",
  options: z.strictObject({ rate: rateOption(0.05, "The share of features dropped.") }),
  build(scope, input, { rate }) {
    if (!scope.training || rate === 0) {
      return input;
    }
    const saturation = -SELU_ALPHA * SELU_SCALE;
    const gain = 1 / Math.sqrt((1 - rate) * (1 + rate * saturation * saturation));
    const isDropped = less(scope.random("mask", "uniform", input.shape), rate);
    return multiplyAdd(where(isDropped, saturation, input), gain, -gain * saturation * rate);
  },
});

export const gaussianDropout = defineLayer({
  name: "gaussianDropout",
  description: "In training, multiplies each feature by normal noise with a mean of 1.",
  options: z.strictObject({
    rate: rateOption(0.5, "The noise has the variance of dropout at this rate: rate / (1 − rate)."),
  }),
  build(scope, input, { rate }) {
    if (!scope.training || rate === 0) {
      return input;
    }
    const noise = scope.random("noise", "normal", input.shape);
    return multiply(input, multiplyAdd(noise, Math.sqrt(rate / (1 - rate)), 1));
  },
});

export const gaussianNoise = defineLayer({
  name: "gaussianNoise",
  description: "In training, adds normal noise to each feature.",
  options: z.strictObject({
    deviation: z.number().nonnegative().default(0.1).describe("The noise's standard deviation."),
  }),
  build(scope, input, { deviation }) {
    if (!scope.training || deviation === 0) {
      return input;
    }
    return multiplyAdd(scope.random("noise", "normal", input.shape), deviation, input);
  },
});
