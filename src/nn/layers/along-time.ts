// Convolution and pooling along the time axis.

import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { divide, maximum } from "../../ops/arithmetic.js";
import { cast, where } from "../../ops/logic.js";
import { matmul } from "../../ops/matmul.js";
import { max, sum } from "../../ops/reductions.js";
import { reshape } from "../../ops/shaping.js";
import { defineLayer, featureCount, type Layer } from "../layer.js";
import {
  type StepWindow,
  shorteningOf,
  stepCountOption,
  stepPaddingOption,
  type Windows,
  windowsOf,
  zeroPaddedWindows,
} from "../step-windows.js";
import { requireWholeSeries } from "../steps.js";
import { filteringOptions, filtersOption, finish } from "./convolution.js";

const conv1d = defineLayer({
  name: "conv1d",
  description: "Slides learned filters along each series.",
  options: z.strictObject({
    filters: filtersOption,
    kernel: stepCountOption.describe("The window's size, in steps."),
    stride: stepCountOption.default(1).describe("How far the window moves."),
    dilation: stepCountOption.default(1).describe("The distance between the window's steps."),
    padding: stepPaddingOption,
    ...filteringOptions.shape,
  }),
  usesLengths: true,
  shortens: (options) => shorteningOf({ ...options, size: options.kernel }),
  build(scope, input, options) {
    const { kernel, filters, initializer } = options;
    const windows = zeroPaddedWindows(scope, input, { ...options, size: kernel });
    const shape = [kernel, featureCount(input), filters];
    const weight = scope.parameter("weight", { shape, role: "weight", initializer });
    const patches = reshape(windows, [...windows.shape.slice(0, 2), -1]);
    return finish(scope, matmul(patches, reshape(weight, [-1, filters])), options);
  },
});

const poolOptions = z.strictObject({
  size: stepCountOption.default(2).describe("The window's size, in steps."),
  stride: stepCountOption.optional().describe("How far the window moves. Defaults to its size."),
  padding: stepPaddingOption,
});

function poolWindow({ size, stride = size, padding }: z.output<typeof poolOptions>): StepWindow {
  return { size, stride, dilation: 1, padding };
}

function pool(name: string, description: string, reduce: (windows: Windows) => Tensor): Layer {
  return defineLayer({
    name,
    description,
    options: poolOptions,
    usesLengths: true,
    shortens: (options) => shorteningOf(poolWindow(options)),
    build(scope, input, options) {
      requireWholeSeries(scope, name);
      return reduce(windowsOf(scope, input, poolWindow(options)));
    },
  });
}

const TAPS = { axes: 2 };

function largest({ values, isInside }: Windows): Tensor {
  return max(where(isInside, values, Number.NEGATIVE_INFINITY), TAPS);
}

function average({ values, isInside }: Windows): Tensor {
  const count = sum(cast(isInside, values.dtype), TAPS);
  return divide(sum(where(isInside, values, 0), TAPS), maximum(count, 1));
}

export const alongTimeLayers: readonly Layer[] = [
  conv1d,
  pool("maxPool1d", "The largest value of each feature in each window of steps.", largest),
  pool(
    "averagePool1d",
    "The mean of each feature in each window. Padding does not count.",
    average,
  ),
];
