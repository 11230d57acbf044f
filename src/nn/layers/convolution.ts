import * as z from "zod";
import { ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add } from "../../ops/arithmetic.js";
import { conv2d, conv2dTransposed } from "../../ops/convolution.js";
import { broadcast, expandDims, reshape, swapAxes } from "../../ops/shaping.js";
import { eachAxis, imageShapeOf, reachOf } from "../../ops/window.js";
import { activate, activations } from "../activations.js";
import { defineLayer, featureCount, type Layer, type LayerScope } from "../layer.js";
import { initializerOption } from "./dense.js";
import {
  paddingOption,
  pairOption,
  toPair,
  type WrittenWindow,
  windowOver,
} from "./window-options.js";

export const slidingOptions = z.strictObject({
  stride: pairOption.default(1).describe("How far the window moves."),
  dilation: pairOption.default(1).describe("The distance between the window's pixels."),
  padding: paddingOption,
});

export const groupsOption = z
  .int()
  .positive()
  .default(1)
  .describe("Each group of filters sees one group of channels.");

export const filteringOptions = z.strictObject({
  bias: z
    .boolean()
    .default(true)
    .describe("Whether to add a bias. A batchNorm after it makes one idle."),
  activation: activations.choice().prefault("identity").describe("Applied after the bias."),
  initializer: initializerOption,
});

const shared = z.strictObject({
  kernel: pairOption.describe("The window's size: one number, or [height, width]."),
  ...slidingOptions.shape,
  ...filteringOptions.shape,
});

type Shared = z.output<typeof shared>;

export const filtersOption = z.int().positive().describe("The number of output channels.");
const multiplier = z.int().positive().default(1).describe("The filters for each input channel.");

function convolve(
  scope: LayerScope,
  name: string,
  input: Tensor,
  options: Shared & { readonly filters: number; readonly groups: number },
): Tensor {
  const { groups, initializer } = options;
  const { size, channels } = imageShapeOf(undefined, input);
  if (channels % groups !== 0) {
    const expected = `groups that divide the ${channels} input channels`;
    throw new ShapeError({ expected, received: `${groups}`, hint: "Choose another number." });
  }
  const window = windowOver(size, { ...options, size: options.kernel });
  const shape = [...window.size, channels / groups, options.filters];
  return conv2d(input, scope.parameter(name, { shape, role: "weight", initializer }), {
    ...window,
    groups,
  });
}

/** Repeats each channel first, so that the depthwise kernel serves any multiplier. */
function convolveEach(
  scope: LayerScope,
  name: string,
  input: Tensor,
  options: Shared & { readonly multiplier: number },
): Tensor {
  const count = imageShapeOf(undefined, input).channels * options.multiplier;
  const copies = broadcast(expandDims(input, -1), [...input.shape, options.multiplier]);
  const repeated = reshape(copies, input.shape.with(3, count));
  return convolve(scope, name, repeated, { ...options, filters: count, groups: count });
}

/** Adds the bias, and applies the activation. */
export function finish(
  scope: LayerScope,
  filtered: Tensor,
  { bias, activation }: z.output<typeof filteringOptions>,
): Tensor {
  const request = {
    shape: [featureCount(filtered)],
    role: "bias",
    initializer: "constant",
  } as const;
  return activate(
    activation,
    bias ? add(filtered, scope.parameter("bias", request)) : filtered,
    scope,
  );
}

const plain = defineLayer({
  name: "conv2d",
  description: "Slides learned filters over images.",
  options: z.strictObject({
    filters: filtersOption,
    ...shared.shape,
    groups: groupsOption,
  }),
  build: (scope, input, options) =>
    finish(scope, convolve(scope, "weight", input, options), options),
});

const depthwise = defineLayer({
  name: "depthwiseConv2d",
  description: "Filters each channel on its own.",
  options: z.strictObject({ ...shared.shape, multiplier }),
  build: (scope, input, options) =>
    finish(scope, convolveEach(scope, "weight", input, options), options),
});

const separable = defineLayer({
  name: "separableConv2d",
  description: "A depthwise convolution, then a 1 × 1 one that mixes the channels.",
  options: z.strictObject({ filters: filtersOption, ...shared.shape, multiplier }),
  build(scope, input, options) {
    const spatial = convolveEach(scope, "depthwise", input, options);
    const pointwise = { ...options, kernel: 1, stride: 1, dilation: 1, padding: 0, groups: 1 };
    return finish(scope, convolve(scope, "weight", spatial, pointwise), options);
  },
});

/** A transposed convolution, with weights of [height, width, channels, filters]. */
export function enlarge(input: Tensor, weights: Tensor, written: WrittenWindow): Tensor {
  const { size } = imageShapeOf(undefined, input);
  const { stride, before, after, ...taps } = windowOver(size, written);
  const imageSize = eachAxis((axis) =>
    written.padding === "same"
      ? size[axis] * stride[axis]
      : (size[axis] - 1) * stride[axis] + reachOf(taps)[axis] - before[axis] - after[axis],
  );
  if (Math.min(...imageSize) < 1) {
    throw new ShapeError({
      expected: "a result of 1 × 1 or more",
      received: imageSize.join(" × "),
      hint: "Use less padding.",
    });
  }
  const undone = { ...windowOver(imageSize, written), groups: 1 };
  return conv2dTransposed(input, swapAxes(weights, 2, 3), undone, imageSize);
}

const transposed = defineLayer({
  name: "transposedConv2d",
  description:
    "Enlarges images to the size that a conv2d with these options would shrink to theirs. With `same`, that is their size times the stride.",
  options: z.strictObject({ filters: filtersOption, ...shared.shape }),
  build(scope, input, options) {
    const { kernel, initializer } = options;
    // Stored as inputs by outputs like every weight, so that initializers and maxNorm read it rightly.
    const shape = [...toPair(kernel), imageShapeOf(undefined, input).channels, options.filters];
    const weight = scope.parameter("weight", { shape, role: "weight", initializer });
    return finish(scope, enlarge(input, weight, { ...options, size: kernel }), options);
  },
});

export const convolutionLayers: readonly Layer[] = [plain, depthwise, separable, transposed];
