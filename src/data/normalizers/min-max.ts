import * as z from "zod";
import { defineNormalizer } from "./normalizer.js";

export const minMax = defineNormalizer({
  name: "minMax",
  description: "Maps each feature's training range onto a fixed one. Nothing is clipped.",
  options: z
    .strictObject({
      min: z.number().default(0).describe("What the smallest training value becomes."),
      max: z.number().default(1).describe("What the largest training value becomes."),
    })
    .refine(({ min, max }) => min < max, { error: "min must be less than max", path: ["min"] }),
  state: z.strictObject({ least: z.number(), span: z.number().positive() }),

  fit({ moments: { least, most } }) {
    return { least, span: most > least ? most - least : 1 };
  },

  apply: (value, { least, span }, { min, max }) => min + ((value - least) / span) * (max - min),
  revert: (scaled, { least, span }, { min, max }) => least + ((scaled - min) / (max - min)) * span,
});
