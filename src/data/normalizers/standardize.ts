import * as z from "zod";
import { meanAndScale } from "../statistics.js";
import { defineNormalizer } from "./normalizer.js";

export const standardize = defineNormalizer({
  name: "standardize",
  description: "Gives each feature mean 0 and standard deviation 1 on the training rows.",
  options: z.strictObject({}),
  state: z.strictObject({ mean: z.number(), scale: z.number().positive() }),
  examples: [{}],

  fit: meanAndScale,
  apply: (value, { mean, scale }) => (value - mean) / scale,
});
