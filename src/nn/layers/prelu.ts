import * as z from "zod";
import { multiply } from "../../ops/arithmetic.js";
import { less, where } from "../../ops/logic.js";
import { defineLayer, featureCount } from "../layer.js";

export const prelu = defineLayer({
  name: "prelu",
  description: "A leaky ReLU that learns its slope below zero.",
  options: z.strictObject({
    slope: z.number().default(0.25).describe("The slope to start from."),
    shared: z.boolean().default(false).describe("One slope for all features, not one each."),
  }),
  build(scope, input, { slope, shared }) {
    const slopes = scope.parameter("slope", {
      shape: [shared ? 1 : featureCount(input)],
      role: "scale",
      initializer: { constant: { value: slope } },
    });
    return where(less(0, input), input, multiply(input, slopes));
  },
});
