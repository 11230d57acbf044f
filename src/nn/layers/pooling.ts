import * as z from "zod";
import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { abs, divide, multiply, square } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { exp, log, sqrt } from "../../ops/functions.js";
import { fill } from "../../ops/leaves.js";
import { equal, where } from "../../ops/logic.js";
import { maxPool, sumPool } from "../../ops/pooling.js";
import { max, mean, type ReduceOptions } from "../../ops/reductions.js";
import { imageShapeOf, slidShape, type Window } from "../../ops/window.js";
import { range } from "../../support/lists.js";
import { defineLayer, type Layer } from "../layer.js";
import { fillPadding, meanOverSteps, requireWholeSeries } from "../steps.js";
import { paddingOption, pairOption, windowOver } from "./window-options.js";

export const poolOptions = z.strictObject({
  size: pairOption.default(2).describe("The window's size: one number, or [height, width]."),
  stride: pairOption.optional().describe("How far the window moves. Defaults to its size."),
  padding: paddingOption,
});

type PoolOptions = z.output<typeof poolOptions>;

function windowFor(input: Tensor, { size, stride = size, padding }: PoolOptions): Window {
  const images = imageShapeOf(undefined, input);
  const window = windowOver(images.size, { size, stride, padding });
  // Checked here, or an average would be refused in the name of the convolution that sums it.
  slidShape(undefined, images, window, images.channels);
  const leavesImage = ([0, 1] as const).some(
    (axis) => Math.max(window.before[axis], window.after[axis]) >= window.size[axis],
  );
  if (leavesImage) {
    throw new ShapeError({
      expected: `padding smaller than the window of ${window.size.join(" × ")}`,
      received: JSON.stringify(padding),
      hint: "Use less padding, or a larger window.",
    });
  }
  return window;
}

export function maxOverWindows(input: Tensor, options: PoolOptions): Tensor {
  return maxPool(input, windowFor(input, options));
}

export function averageOverWindows(input: Tensor, options: PoolOptions): Tensor {
  const window = windowFor(input, options);
  const isPadded = [...window.before, ...window.after].some((margin) => margin > 0);
  const ones = fill(1, [1, ...input.shape.slice(1, 3), 1], input.dtype);
  return divide(
    sumPool(input, window),
    isPadded ? sumPool(ones, window) : window.size[0] * window.size[1],
  );
}

const maxPool2d = defineLayer({
  name: "maxPool2d",
  description: "The largest value of each channel in each window.",
  options: poolOptions,
  build: (_, input, options) => maxOverWindows(input, options),
});

const averagePool2d = defineLayer({
  name: "averagePool2d",
  description: "The mean of each channel in each window. Padding does not count.",
  options: poolOptions,
  build: (_, input, options) => averageOverWindows(input, options),
});

/** For x of 0 or more, with a gradient of 0 at 0. It uses the engine's own exp and log. */
export function raise(x: Tensor, exponent: number): Tensor {
  const isZero = equal(x, 0);
  const safe = where(isZero, 1, x);
  return where(isZero, 0, exponent === 0.5 ? sqrt(safe) : exp(multiply(log(safe), exponent)));
}

const pNormPool2d = defineLayer({
  name: "pNormPool2d",
  description: "The p-norm of each channel in each window.",
  options: poolOptions.extend({ p: z.number().min(1).default(2).describe("The norm's power.") }),
  build(_, input, { p, ...options }) {
    const powers = p === 2 ? square(input) : raise(abs(input), p);
    return raise(sumPool(powers, windowFor(input, options)), 1 / p);
  },
});

function globalPool(
  name: string,
  description: string,
  reduce: (x: Tensor, options: ReduceOptions) => Tensor,
  overSteps: (x: Tensor, lengths: Tensor) => Tensor,
): Layer {
  return defineLayer({
    name,
    description,
    options: noOptions,
    usesLengths: true,
    build(scope, input) {
      if (input.shape.length < 3) {
        const expected = "an axis between the batch and the channels";
        throw new ShapeError({
          expected,
          received: formatShape(input.shape),
          hint: "Remove this layer.",
        });
      }
      const lengths = scope.lengths?.[0];
      if (lengths !== undefined) {
        requireWholeSeries(scope, name);
      }
      const left = lengths ? overSteps(input, lengths) : input;
      const axes = range(left.shape.length - 1).slice(1);
      return axes.length === 0 ? left : reduce(left, { axes });
    },
  });
}

function maxOverSteps(x: Tensor, lengths: Tensor): Tensor {
  return max(fillPadding(x, lengths, Number.NEGATIVE_INFINITY), { axes: 1 });
}

export const poolingLayers: readonly Layer[] = [
  maxPool2d,
  averagePool2d,
  pNormPool2d,
  globalPool(
    "globalAveragePool",
    "The mean of each channel over a whole example.",
    mean,
    meanOverSteps,
  ),
  globalPool(
    "globalMaxPool",
    "The largest value of each channel in a whole example.",
    max,
    maxOverSteps,
  ),
];
