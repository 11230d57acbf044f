import * as z from "zod";
import { defineNormalizer } from "./normalizer.js";

export const robust = defineNormalizer({
  name: "robust",
  description:
    "Subtracts the median and divides by the range between two quantiles, or by 1 if they are equal.",
  options: z
    .strictObject({
      low: z.number().min(0).max(1).default(0.25).describe("The lower quantile."),
      high: z.number().min(0).max(1).default(0.75).describe("The upper quantile."),
    })
    .refine(({ low, high }) => low < high, { error: "low must be less than high", path: ["low"] }),
  state: z.strictObject({ median: z.number(), scale: z.number().positive() }),

  fit: ({ quantiles }, { low, high }) => ({
    median: quantiles.at(0.5),
    scale: quantiles.at(high) - quantiles.at(low) || 1,
  }),
  apply: (value, { median, scale }) => (value - median) / scale,
  revert: (scaled, { median, scale }) => scaled * scale + median,
});
