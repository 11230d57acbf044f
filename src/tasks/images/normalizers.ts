// How pixel values from 0 to 255 become a network's input.

import * as z from "zod";
import { Moments } from "../../data/summaries/moments.js";
import { itemAt, range } from "../../support/lists.js";
import { type Definition, Registry } from "../../support/registry.js";
import type { ChannelScaling } from "./stored.js";

const BRIGHTEST = 255;
const VGG16_MEANS = [123.68, 116.779, 103.939];
const IMAGENET_MEANS = [0.485, 0.456, 0.406];
const IMAGENET_DEVIATIONS = [0.229, 0.224, 0.225];

interface ImageNormalizer extends Definition {
  /** `pixels` holds the training images, with the channels innermost. */
  fit(pixels: Uint8Array, channels: number): ChannelScaling;
  readonly needsColour?: boolean;
}

const options = z.strictObject({});

export const imageNormalizers = new Registry<ImageNormalizer>("image normalizer", [
  {
    name: "imageScale",
    description: "Divides by 255, so that black is 0 and white is 1.",
    options,
    fit: (_, channels) => range(channels).map(() => ({ mean: 0, scale: BRIGHTEST })),
  },
  {
    name: "standardize",
    description: "Gives each channel mean 0 and standard deviation 1 on the training images.",
    options,
    fit: (pixels, channels) => range(channels).map((one) => standardize(pixels, one, channels)),
  },
  {
    name: "vgg16",
    description: "Subtracts 123.68, 116.779 and 103.939 from red, green and blue, and no more.",
    options,
    needsColour: true,
    fit: () => VGG16_MEANS.map((mean) => ({ mean, scale: 1 })),
  },
  {
    name: "imagenet",
    description: "Standardizes red, green and blue by the means and deviations of ImageNet.",
    options,
    needsColour: true,
    fit(): ChannelScaling {
      return IMAGENET_MEANS.map((mean, channel) => ({
        mean: mean * BRIGHTEST,
        scale: itemAt(IMAGENET_DEVIATIONS, channel) * BRIGHTEST,
      }));
    },
  },
  {
    name: "none",
    description: "Leaves the values from 0 to 255.",
    options,
    fit: (_, channels) => range(channels).map(() => ({ mean: 0, scale: 1 })),
  },
]);

function standardize(
  pixels: Uint8Array,
  channel: number,
  channels: number,
): ChannelScaling[number] {
  const counts = new Float64Array(BRIGHTEST + 1);
  for (let index = channel; index < pixels.length; index += channels) {
    const value = pixels[index] ?? 0;
    counts[value] = (counts[value] ?? 0) + 1;
  }
  const moments = new Moments();
  for (const [value, count] of counts.entries()) {
    moments.add(value, count);
  }
  const isConstant = moments.least === moments.most;
  return { mean: moments.mean, scale: isConstant ? BRIGHTEST : moments.deviation() };
}
