import * as z from "zod";
import { imageOptions, imageSourceOptions } from "../../data/images/options.js";
import { splitOptions } from "../../data/splits/options.js";
import { imageNormalizerOption, pixelOptions } from "../images/options.js";
import { badRowOptions, learningOptions } from "../kinds/options.js";

const { path, labels, maxPixels } = imageSourceOptions.shape;
const side = z.number().positive().max(1);
const MOST_ANCHORS = 32;

const sourceOptions = z.strictObject({
  path: path.describe("Pictures: a file or a folder, or a list of them."),
  labels: labels.describe(
    "The folder of their Pascal VOC or YOLO files. Defaults to the usual places.",
  ),
});

const dataOptions = z.strictObject({
  ...sourceOptions.shape,
  classes: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe(
      "The names of YOLO's class numbers. Defaults to classes.txt, obj.names or data.yaml.",
    ),
  maxPixels,
  split: splitOptions
    .pick({ test: true, validation: true })
    .prefault({})
    .describe("Rows held out of training, chosen by the seed."),
  test: sourceOptions.optional().describe("Test pictures in a source of their own."),
  ...badRowOptions.shape,
});

const sceneImageOptions = z.strictObject({
  size: imageOptions.shape.size.describe("A side, or `[height, width]`. Defaults to 160."),
  channels: imageOptions.shape.channels.describe("1 for grey, or 3 for colour, the default."),
  fit: z
    .enum(["resize", "pad"])
    .optional()
    .describe("For other proportions: stretch (`resize`, the default) or `pad`."),
});

const detectionOptions = z.strictObject({
  anchors: z
    .union([z.int().min(1).max(MOST_ANCHORS), z.array(z.tuple([side, side])).min(1)])
    .default(5)
    .describe(
      "How many box shapes k-means finds, or each `[width, height]` as shares of the image.",
    ),
  minScore: z.number().min(0).max(1).default(0.25).describe("Boxes that score less are dropped."),
  maxOverlap: z
    .number()
    .min(0)
    .max(1)
    .default(0.45)
    .describe("A box is dropped if its IoU with a better one of its class is above this."),
  maxBoxes: z.int().min(1).default(100).describe("The most boxes that a picture gets."),
});

export const sceneOptions = z.strictObject({
  data: dataOptions.describe("Where the rows come from."),
  image: sceneImageOptions.optional().describe("What each image is made into for the network."),
  augment: pixelOptions.shape.augment,
  normalizer: imageNormalizerOption,
  detection: detectionOptions.prefault({}).describe("How boxes are proposed and chosen."),
  ...learningOptions.shape,
});

export type SceneOptions = z.output<typeof sceneOptions>;
