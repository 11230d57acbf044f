// Image layers that learn nothing.

import * as z from "zod";
import { ShapeError } from "../../graph/shape.js";
import { add, multiply, multiplyAdd, square } from "../../ops/arithmetic.js";
import { broadcast, reshape } from "../../ops/shaping.js";
import { pad, slice } from "../../ops/slicing.js";
import { eachAxis, imageShapeOf } from "../../ops/window.js";
import { range } from "../../support/lists.js";
import { defineLayer, featureCount, type Layer } from "../layer.js";
import { raise } from "./pooling.js";
import { marginsOption, pairOption, toMargins, toPair } from "./window-options.js";

const SIDES = "One number, [vertical, horizontal] or [top, bottom, left, right].";

const upsampling2d = defineLayer({
  name: "upsampling2d",
  description: "Enlarges images by repeating each pixel.",
  options: z.strictObject({
    size: pairOption.default(2).describe("The factor, or [down, across]."),
  }),
  build(_, input, options) {
    const { batch, size, channels } = imageShapeOf(undefined, input);
    const [[height, width], [down, across]] = [size, toPair(options.size)];
    const spaced = reshape(input, [batch, height, 1, width, 1, channels]);
    const repeated = broadcast(spaced, [batch, height, down, width, across, channels]);
    return reshape(repeated, [batch, height * down, width * across, channels]);
  },
});

const zeroPadding2d = defineLayer({
  name: "zeroPadding2d",
  description: "Surrounds images with zeros.",
  options: z.strictObject({ pixels: marginsOption.default(1).describe(SIDES) }),
  build(_, input, { pixels }) {
    imageShapeOf(undefined, input);
    const { before, after } = toMargins(pixels);
    return pad(pad(input, 1, before[0], after[0]), 2, before[1], after[1]);
  },
});

const cropping2d = defineLayer({
  name: "cropping2d",
  description: "Cuts the edges off images.",
  options: z.strictObject({ pixels: marginsOption.default(1).describe(SIDES) }),
  build(_, input, { pixels }) {
    const { size } = imageShapeOf(undefined, input);
    const { before, after } = toMargins(pixels);
    const left = eachAxis((axis) => size[axis] - before[axis] - after[axis]);
    if (Math.min(...left) < 1) {
      const expected = `to leave some of the ${size.join(" × ")} pixels`;
      throw new ShapeError({ expected, received: JSON.stringify(pixels), hint: "Crop less." });
    }
    return slice(slice(input, 1, before[0], left[0]), 2, before[1], left[1]);
  },
});

const localResponseNorm = defineLayer({
  name: "localResponseNorm",
  description:
    "Divides each value by (k + alpha · the mean square of nearby channels) to the power beta.",
  options: z.strictObject({
    size: z.int().min(1).max(255).default(5).describe("The number of channels in the mean."),
    alpha: z.number().nonnegative().default(1e-4).describe("The weight of the mean square."),
    beta: z.number().default(0.75).describe("The power."),
    k: z.number().positive().default(1).describe("The offset."),
  }),
  build(_, input, { size, alpha, beta, k }) {
    const channels = featureCount(input);
    const squares = pad(square(input), -1, Math.floor(size / 2), Math.floor((size - 1) / 2));
    const shifted = range(size).map((start) => slice(squares, -1, start, channels));
    const total = shifted.reduce((sum, part) => add(sum, part));
    return multiply(input, raise(multiplyAdd(total, alpha / size, k), -beta));
  },
});

export const spatialLayers: readonly Layer[] = [
  upsampling2d,
  zeroPadding2d,
  cropping2d,
  localResponseNorm,
];
