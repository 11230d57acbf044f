import * as z from "zod";

const LONGEST_SIDE = 4096;
const MOST_STACKED = 64;
const MOST_SKIPPED = 1000;

const side = z.int().min(1).max(LONGEST_SIDE);
const margin = z.int().min(0).default(0);

export const pixelOptions = z.strictObject({
  crop: z
    .strictObject({
      top: margin.describe("Rows left out above the part that is kept."),
      left: margin.describe("Columns left out before the part that is kept."),
      height: side.optional().describe("Rows kept. Defaults to all that remain."),
      width: side.optional().describe("Columns kept. Defaults to all that remain."),
    })
    .optional()
    .describe("The part of each frame to keep, in the environment's own pixels."),
  size: z
    .union([side, z.tuple([side, side])])
    .optional()
    .describe("Rescales each frame, after cropping, to a side or to `[height, width]`."),
  grey: z.boolean().default(false).describe("Turns colour frames grey."),
  skip: z
    .int()
    .min(1)
    .max(MOST_SKIPPED)
    .default(1)
    .describe("Repeats each action for this many frames, adds their rewards and shows the last."),
  stack: z
    .int()
    .min(1)
    .max(MOST_STACKED)
    .default(1)
    .describe("Shows the agent this many of the latest frames at once."),
});

export type PixelOptions = z.output<typeof pixelOptions>;
