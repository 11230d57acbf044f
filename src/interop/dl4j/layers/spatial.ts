// Layers that move values about, and have no parameters.

import * as z from "zod";
import { multiplyDims } from "../../../graph/dims.js";
import type { Tensor } from "../../../graph/tensor.js";
import { multiply } from "../../../ops/arithmetic.js";
import { exp, sigmoid } from "../../../ops/functions.js";
import { constant } from "../../../ops/leaves.js";
import { broadcast, expandDims, permute, reshape } from "../../../ops/shaping.js";
import { concat, pad, slice } from "../../../ops/slicing.js";
import { softmax } from "../../../ops/softmax.js";
import { itemAt, range } from "../../../support/lists.js";
import { count, margin, type Settings } from "../settings.js";
import { onlyInput, type Rules, type Step, tensorStep } from "../step.js";
import { channelsLast, fixedSize } from "../value.js";

const BOX_VALUES = 5;

/** `change` is given each spatial axis in turn, from 0. */
function alongEachAxis(
  axes: number,
  channelsFirst: boolean,
  change: (x: Tensor, axis: number) => Tensor,
): Step {
  return tensorStep({ rank: axes + 2, channelsFirst }, (x) => range(axes).reduce(change, x));
}

function withMargins(
  key: string,
  axes: number,
  change: (x: Tensor, axis: number, before: number, after: number) => Tensor,
): (settings: Settings) => Step {
  return (settings) => {
    const margins = settings.get(key, z.array(margin).length(2 * axes));
    return alongEachAxis(axes, settings.isChannelsFirst("dataFormat"), (x, axis) =>
      change(x, axis + 1, itemAt(margins, 2 * axis), itemAt(margins, 2 * axis + 1)),
    );
  };
}

export function crop(x: Tensor, axis: number, before: number, after: number): Tensor {
  return slice(x, axis, before, fixedSize(x, axis) - before - after);
}

/** Adds an axis of copies. */
export function repeatAlong(x: Tensor, axis: number, copies: number | string): Tensor {
  return broadcast(expandDims(x, axis), x.shape.toSpliced(axis, 0, copies));
}

function upsampling(axes: number, formatKey: string): (settings: Settings) => Step {
  return (settings) => {
    const size = settings.get("size", z.union([count, z.array(count).min(axes)]));
    return alongEachAxis(axes, settings.isChannelsFirst(formatKey), (x, axis) => {
      const factor = typeof size === "number" ? size : itemAt(size, axis);
      const grown = multiplyDims(itemAt(x.shape, axis + 1), factor);
      return reshape(repeatAlong(x, axis + 2, factor), x.shape.with(axis + 1, grown));
    });
  };
}

function spaceToDepth(settings: Settings): Step {
  const block = settings.count("blockSize");
  const step = tensorStep(
    { rank: 4, channelsFirst: settings.isChannelsFirst("dataFormat") },
    (x) => {
      const along = (axis: number): number[] => [Math.ceil(fixedSize(x, axis) / block), block];
      const [batch, channels] = [itemAt(x.shape, 0), fixedSize(x, 3)];
      const blocks = reshape(x, [batch, ...along(1), ...along(2), channels]);
      const ordered = permute(blocks, [0, 1, 3, 2, 4, 5]);
      return reshape(ordered, [...ordered.shape.slice(0, 3), block * block * channels]);
    },
  );
  return { ...step, keepsChannels: false };
}

/** For each box of each cell: its centre, its size, the confidence, and the classes. */
function yolo(settings: Settings): Step {
  if (typeof settings.json.boundingBoxes === "string") {
    throw settings.refuse("prior boxes in the binary form of early versions");
  }
  const priors = settings.section("boundingBoxes").get("data", z.array(z.number()).min(2));
  const boxes = Math.floor(priors.length / 2);
  settings.pass("lambdaCoord", "lambdaNoObj", "lossPositionScale", "lossClassPredictions");
  return tensorStep({ rank: 4, channelsFirst: settings.isChannelsFirst("format") }, (x) => {
    const cells = reshape(x, [...x.shape.slice(0, 3), boxes, -1]);
    const part = (start: number, size: number): Tensor => slice(cells, -1, start, size);
    const sizes = multiply(exp(part(2, 2)), constant(priors, [boxes, 2]));
    const classes = softmax(part(BOX_VALUES, fixedSize(cells, -1) - BOX_VALUES));
    return reshape(concat([sigmoid(part(0, 2)), sizes, sigmoid(part(4, 1)), classes], -1), x.shape);
  });
}

export const spatialLayers: Rules = {
  ZeroPadding1DLayer: withMargins("padding", 1, pad),
  ZeroPaddingLayer: withMargins("padding", 2, pad),
  ZeroPadding3DLayer: withMargins("padding", 3, pad),
  Cropping1D: withMargins("cropping", 1, crop),
  Cropping2D: withMargins("cropping", 2, crop),
  Cropping3D: withMargins("cropping", 3, crop),
  Upsampling1D: upsampling(1, "format"),
  Upsampling2D: upsampling(2, "format"),
  Upsampling3D: upsampling(3, "dataFormat"),
  SpaceToDepthLayer: spaceToDepth,
  Yolo2OutputLayer: yolo,
  RepeatVector(settings) {
    const [copies, channelsFirst] = [settings.count("n"), settings.isChannelsFirst("dataFormat")];
    settings.pass("activationFn");
    return {
      expects: { rank: 2 },
      build: (inputs) => ({
        tensor: repeatAlong(channelsLast(onlyInput(inputs), false, 2), 1, copies),
        channelsFirst,
      }),
    };
  },
};
