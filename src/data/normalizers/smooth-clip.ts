// After RealMLP (Holzmüller, Grinsztajn and Steinwart, 2024).

import * as z from "zod";
import { defineNormalizer } from "./normalizer.js";

/** Beyond this many limits the curve is flat in float64, and a square could overflow. */
export const FLAT_FROM = 1e9;
/** Nothing maps to the limit itself, so a prediction goes back from no further than this share. */
export const NEAREST_TO_LIMIT = 0.999;

export const smoothClip = defineNormalizer({
  name: "smoothClip",
  description:
    "Subtracts the median, divides by the interquartile range (or else half the whole range), and bends outliers in: x / √(1 + (x / limit)²).",
  options: z.strictObject({
    limit: z.number().positive().default(3).describe("No result lies further from zero."),
  }),
  state: z.strictObject({ median: z.number(), scale: z.number().positive() }),

  fit: ({ quantiles, moments }) => ({
    median: quantiles.at(0.5),
    scale: quantiles.at(0.75) - quantiles.at(0.25) || moments.most / 2 - moments.least / 2 || 1,
  }),
  apply(value, { median, scale }, { limit }) {
    const limits = Math.max(-FLAT_FROM, Math.min(FLAT_FROM, (value - median) / scale / limit));
    return (limit * limits) / Math.sqrt(1 + limits * limits);
  },
  revert(scaled, { median, scale }, { limit }) {
    const share = Math.max(-NEAREST_TO_LIMIT, Math.min(NEAREST_TO_LIMIT, scaled / limit));
    return median + (scale * limit * share) / Math.sqrt(1 - share * share);
  },
});
