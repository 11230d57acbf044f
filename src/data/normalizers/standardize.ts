import * as z from "zod";
import { defineNormalizer } from "./normalizer.js";

export const standardize = defineNormalizer({
  name: "standardize",
  description: "Gives each feature mean 0 and standard deviation 1 on the training rows.",
  options: z.strictObject({}),
  state: z.strictObject({ mean: z.number(), scale: z.number().positive() }),

  // A constant is divided by 1.
  fit: ({ moments }) => ({
    mean: moments.mean,
    scale: moments.least === moments.most ? 1 : moments.deviation(),
  }),
  apply: (value, { mean, scale }) => (value - mean) / scale,
  linear: ({ mean, scale }) => ({ offset: mean, scale }),
  revert: (scaled, { mean, scale }) => scaled * scale + mean,
});
