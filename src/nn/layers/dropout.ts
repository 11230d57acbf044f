import * as z from "zod";
import { multiply } from "../../ops/arithmetic.js";
import { less, where } from "../../ops/logic.js";
import { defineLayer } from "../layer.js";

export const dropout = defineLayer({
  name: "dropout",
  description: "In training, sets random features to zero and scales up the rest to keep the mean.",
  options: z.strictObject({
    rate: z.number().min(0).lt(1).default(0.5).describe("The share of features dropped."),
  }),
  build(scope, input, { rate }) {
    if (!scope.training || rate === 0) {
      return input;
    }
    const isDropped = less(scope.random("mask", "uniform", input.shape), rate);
    return where(isDropped, 0, multiply(input, 1 / (1 - rate)));
  },
});
