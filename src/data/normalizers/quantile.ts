import * as z from "zod";
import { itemAt, range } from "../../support/lists.js";
import { clamp } from "../../support/numbers.js";
import { defineNormalizer } from "./normalizer.js";

/** How many of the rising `landmarks` pass the test, which the first ones do. */
function countPassing(landmarks: readonly number[], passes: (landmark: number) => boolean): number {
  let [low, high] = [0, landmarks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(itemAt(landmarks, middle))) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

export const quantile = defineNormalizer({
  name: "quantile",
  description:
    "Replaces a value by its rank among the training values, from 0 to 1. Values beyond them are clipped.",
  options: z.strictObject({
    landmarks: z
      .int()
      .min(2)
      .max(10_000)
      .default(100)
      .describe("How many quantiles are stored. Ranks between them are interpolated."),
  }),
  state: z.array(z.number()).min(2),

  fit({ quantiles }, { landmarks }) {
    const count = Math.max(2, Math.min(landmarks, quantiles.count));
    return quantiles.atEach(range(count).map((index) => index / (count - 1)));
  },

  apply(value, landmarks) {
    const last = landmarks.length - 1;
    if (value <= itemAt(landmarks, 0) || value >= itemAt(landmarks, last)) {
      return Number(value > itemAt(landmarks, 0));
    }
    const below = countPassing(landmarks, (landmark) => landmark < value);
    const [lower, upper] = [itemAt(landmarks, below - 1), itemAt(landmarks, below)];
    if (value < upper) {
      return (below - 1 + (value - lower) / (upper - lower)) / last;
    }
    // A common value takes the middle of the ranks that it fills.
    return (below + countPassing(landmarks, (landmark) => landmark <= value) - 1) / 2 / last;
  },

  revert(rank, landmarks) {
    const position = clamp(rank, 0, 1) * (landmarks.length - 1);
    const lower = landmarks[Math.floor(position)] ?? Number.NaN;
    const upper = landmarks[Math.ceil(position)] ?? Number.NaN;
    return lower + (upper - lower) * (position % 1);
  },
});
