import * as z from "zod";
import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add } from "../../ops/arithmetic.js";
import { matmul } from "../../ops/matmul.js";
import type { Choice } from "../../support/registry.js";
import { activate, activations } from "../activations.js";
import { initializers } from "../initializers.js";
import { defineLayer, type LayerScope } from "../layer.js";

export const initializerOption = initializers
  .choice()
  .prefault("xavierUniform")
  .describe("How the weights start. Biases start at zero.");

/** input · weight + bias */
export function project(
  scope: LayerScope,
  input: Tensor,
  units: number,
  initializer: Choice,
): Tensor {
  const features = input.shape.at(-1);
  if (typeof features !== "number" || input.shape.length > 3) {
    throw new ShapeError({
      expected: "[batch, features] or [batch, time, features]",
      received: formatShape(input.shape),
      hint: "Put `flatten: {}` before this layer.",
    });
  }
  const weight = scope.parameter("weight", {
    shape: [features, units],
    role: "weight",
    initializer,
  });
  const bias = scope.parameter("bias", { shape: [units], role: "bias", initializer: "constant" });
  return add(matmul(input, weight), bias);
}

export const dense = defineLayer({
  name: "dense",
  description: "Connects every input feature to every output feature.",
  options: z.strictObject({
    units: z.int().positive().describe("The number of output features."),
    activation: activations.choice().prefault("identity").describe("Applied after the bias."),
    initializer: initializerOption,
  }),
  build(scope, input, { units, activation, initializer }) {
    return activate(activation, project(scope, input, units, initializer), scope);
  },
});
