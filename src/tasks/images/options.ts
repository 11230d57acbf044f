import * as z from "zod";
import { imageOptions, imageSourceOptions } from "../../data/images/index.js";
import { splitOptions } from "../../data/splits/options.js";
import { augmentationOptions } from "../../nn/augmentations/index.js";
import { badRowOptions, learningOptions } from "../kinds/options.js";
import { imageNormalizers } from "./normalizers.js";

/** The keys of every kind of data that has images in it. */
export const pixelOptions = z.object({
  image: imageOptions.optional().describe("What each image is made into for the network."),
  augment: augmentationOptions.optional(),
});

export const imageNormalizerOption = imageNormalizers
  .choice()
  .prefault("standardize")
  .describe("How pixel values are scaled.");

const dataOptions = z.strictObject({
  ...imageSourceOptions.shape,
  split: splitOptions
    .pick({ test: true, validation: true, stratify: true })
    .prefault({})
    .describe("Rows held out of training, chosen by the seed."),
  test: imageSourceOptions
    .pick({ path: true, labels: true })
    .optional()
    .describe("Test images in a source of their own, read as the training images are."),
  maxPerClass: z.int().min(1).optional().describe("The most training images to take of a class."),
  balance: z
    .boolean()
    .optional()
    .describe("Repeats the training images of smaller classes, until all classes are equal."),
  ...badRowOptions.shape,
});

export const imageDataOptions = z.strictObject({
  data: dataOptions.describe("Where the rows come from."),
  ...pixelOptions.shape,
  normalizer: imageNormalizerOption,
  ...learningOptions.shape,
});

export type ImageDataOptions = z.output<typeof imageDataOptions>;
