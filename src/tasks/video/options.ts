import * as z from "zod";
import { frameOptions, VIDEO_FORMAT } from "../../data/video/options.js";
import { imageDataOptions } from "../images/options.js";

const ofImages = imageDataOptions.shape.data;

const dataOptions = ofImages.omit({ labels: true, maxPixels: true }).extend({
  format: z.literal(VIDEO_FORMAT).optional().describe("Detected from the files' names if absent."),
  pattern: ofImages.shape.pattern.describe(
    "A regular expression whose first group finds the label in a name.",
  ),
  test: ofImages.shape.test
    .unwrap()
    .pick({ path: true })
    .optional()
    .describe("Test clips in a source of their own."),
});

export const videoOptions = imageDataOptions.omit({ image: true, augment: true }).extend({
  data: dataOptions.describe("Where the rows come from."),
  frames: frameOptions.prefault({}).describe("The frames that are taken from each clip."),
});

export type VideoOptions = z.output<typeof videoOptions>;
