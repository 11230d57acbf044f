import * as z from "zod";
import { imageOptions } from "../images/options.js";

export const VIDEO_FORMAT = "video";

/** Which frames of a clip are taken. */
export const frameSelection = z.strictObject({
  start: z.number().min(0).max(1e6).default(0).describe("The second at which the first is taken."),
  count: z
    .int()
    .min(1)
    .max(10_000)
    .default(16)
    .describe("The most to take. A clip may end sooner."),
  rate: z.number().min(0.001).max(1000).default(4).describe("How many are taken in a second."),
});

export type FrameSelection = z.output<typeof frameSelection>;

const { size, channels, fit } = imageOptions.shape;

export const frameOptions = frameSelection.extend({
  size: size.describe("A side, or `[height, width]`. Default 64."),
  channels: channels.describe("1 for grey or 3 for colour. Default 3."),
  fit,
});
