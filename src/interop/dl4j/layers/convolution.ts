// Convolutions store their bias first, and then their weights in row-major order.

import * as z from "zod";
import { fixedCount, formatShape, ShapeError, sameShape } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add } from "../../../ops/arithmetic.js";
import { conv2d, conv2dTransposed } from "../../../ops/convolution.js";
import { matmul } from "../../../ops/matmul.js";
import { permute, reshape } from "../../../ops/shaping.js";
import { pad, slice } from "../../../ops/slicing.js";
import { eachAxis } from "../../../ops/window.js";
import { itemAt, range } from "../../../support/lists.js";
import { readNamedActivation } from "../activations.js";
import type { Parameters } from "../parameters.js";
import { margin, type Settings } from "../settings.js";
import { type Rules, type Step, tensorStep } from "../step.js";
import { activated } from "./activated.js";
import {
  type Geometry,
  pick,
  reachOfSpan,
  readGeometry,
  readWindowFormat,
  slide,
  spatialSizes,
  windowOf,
} from "./windows.js";

interface Filtering {
  readonly geometry: Geometry;
  readonly channels: number;
  readonly filters: number;
  readonly parameters: Parameters;
}

function convolutional(
  settings: Settings,
  axes: number,
  filter: (x: Tensor, filtering: Filtering) => Tensor,
): Step {
  const geometry = readGeometry(settings, axes);
  const [channels, filters] = [settings.count("nin"), settings.count("nout")];
  const hasBias = settings.flag("hasBias", true);
  const expects = { ...readWindowFormat(settings, axes), channels };
  const step = tensorStep(expects, (x, { parameters }) => {
    const bias = hasBias ? parameters.take("b", [filters], { role: "bias" }) : undefined;
    const filtered = filter(x, { geometry, channels, filters, parameters });
    return bias === undefined ? filtered : add(filtered, bias);
  });
  return activated(settings, step);
}

function convolve(x: Tensor, { geometry, channels, filters, parameters }: Filtering): Tensor {
  const { kernel } = geometry;
  const planar = [...[1, ...kernel].slice(-2), channels, filters];
  const isVolume = kernel.length === 3;
  const weights = parameters.take("W", [filters, channels, ...kernel], {
    order: "C",
    axes: [...kernel.map((_, axis) => axis + 2), 1, 0],
    shape: isVolume ? undefined : planar,
  });
  return slide(x, geometry, {
    overImages(images, window, tap) {
      const plane = isVolume ? reshape(slice(weights, 0, tap, 1), planar) : weights;
      return conv2d(images, plane, { ...window, groups: 1 });
    },
    join: add,
  });
}

/** 1.0.0-M2 reads the same stored values as [taps, channels, filters]. */
function convolveSteps(x: Tensor, { geometry, channels, filters, parameters }: Filtering): Tensor {
  const weights = parameters.take("W", [1, ...geometry.kernel, channels, filters], { order: "C" });
  return slide(x, geometry, {
    overImages: (images, window) => conv2d(images, weights, { ...window, groups: 1 }),
    join: add,
  });
}

function convolution1d(settings: Settings): Step {
  if (!settings.has("rnnDataFormat")) {
    return convolutional(settings, 1, convolve);
  }
  const note =
    "Convolution1D's weights are read as 1.0.0-M2 reads them. If 1.0.0-beta7 or M1 saved the model, compare a prediction.";
  return { ...convolutional(settings, 1, convolveSteps), note };
}

function eachChannel(x: Tensor, weights: Tensor, { geometry, channels }: Filtering): Tensor {
  return conv2d(x, weights, { ...windowOf(geometry.spansOver(spatialSizes(x))), groups: channels });
}

function depthwise(settings: Settings): Step {
  const multiplier = settings.count("depthMultiplier", 1);
  return convolutional(settings, 2, (x, filtering) => {
    const { geometry, channels, parameters } = filtering;
    const shape = [...geometry.kernel, 1, channels * multiplier];
    return eachChannel(x, parameters.take("W", shape, { order: "C" }), filtering);
  });
}

function separable(settings: Settings): Step {
  const multiplier = settings.count("depthMultiplier", 1);
  return convolutional(settings, 2, (x, filtering) => {
    const { geometry, channels, filters, parameters } = filtering;
    const weights = parameters.take("W", [multiplier, channels, ...geometry.kernel], {
      order: "C",
      axes: [2, 3, 1, 0],
      shape: [...geometry.kernel, 1, channels * multiplier],
    });
    const pointwise = parameters.take("pW", [channels * multiplier, filters]);
    return matmul(eachChannel(x, weights, filtering), pointwise);
  });
}

function deconvolve(x: Tensor, { geometry, channels, filters, parameters }: Filtering): Tensor {
  const stored = [channels, filters, ...geometry.kernel];
  const weights = parameters.take("W", stored, { order: "C", axes: [2, 3, 1, 0] });
  const sizes = spatialSizes(x);
  const spans = geometry.spansOver(sizes);
  const grown = eachAxis((axis) => {
    const [size, span] = [itemAt(sizes, axis), itemAt(spans, axis)];
    const whole = (size - 1) * span.stride + reachOfSpan(span);
    return geometry.isSame ? size * span.stride : whole - span.before - span.after;
  });
  return conv2dTransposed(x, weights, { ...windowOf(geometry.spansOver(grown)), groups: 1 }, grown);
}

/** Has weights of its own for each position. It stores its padding as worked out. */
function locallyConnected(settings: Settings, axes: 1 | 2): Step {
  const list = (key: string, least: number): number[] => {
    const size = margin.min(least);
    return axes === 1 ? [settings.get(key, size)] : settings.get(key, z.array(size).length(2));
  };
  const [kernel, strides, before] = [list("kernel", 1), list("stride", 1), list("padding", 0)];
  const [sizes, positions] = [list("inputSize", 1), list("outputSize", 1)];
  const afterKey = axes === 1 ? "paddingR" : "paddingBr";
  settings.pass(afterKey);
  const isSame = settings.choice("cm", ["Strict", "Truncate", "Same"]) === "Same";
  const after = isSame ? list(afterKey, 0) : before;
  if (list("dilation", 1).some((dilation) => dilation > 1)) {
    throw settings.refuse("dilation");
  }
  const [channels, filters] = [settings.count("nin"), settings.count("nout")];
  const [hasBias, activation] = [settings.flag("hasBias", true), readNamedActivation(settings)];
  const channelsFirst = settings.isChannelsFirst("format");
  settings.pass("featureDim");

  return tensorStep({ rank: axes + 2, channelsFirst, channels, sizes }, (x, { parameters }) => {
    if (!sameShape(spatialSizes(x), sizes)) {
      const received = formatShape(spatialSizes(x));
      throw new ShapeError({ expected: `the size ${formatShape(sizes)}`, received });
    }
    const [places, features] = [fixedCount(positions), channels * fixedCount(kernel)];
    const weights = parameters.take("W", [places, features, filters], { order: "C" });
    let patches = x;
    for (const axis of range(axes)) {
      const starts = range(itemAt(positions, axis)).map((at) => at * itemAt(strides, axis));
      const taps = starts.flatMap((start) => range(itemAt(kernel, axis)).map((at) => start + at));
      const padded = pad(patches, axis + 1, itemAt(before, axis), itemAt(after, axis));
      patches = pick(padded, axis + 1, taps);
    }
    const batch = itemAt(x.shape, 0);
    const split = positions.flatMap((places, axis) => [places, itemAt(kernel, axis)]);
    // Deeplearning4j lists an image's patches by column, and lays out their results by row.
    const order = axes === 1 ? [1, 0, 3, 2] : [3, 1, 0, 5, 2, 4];
    const listed = permute(reshape(patches, [batch, ...split, channels]), order);
    const products = matmul(reshape(listed, [places, batch, features]), weights);
    const result = reshape(permute(products, [1, 0, 2]), [batch, ...positions, filters]);
    const bias = hasBias ? parameters.take("b", [filters], { role: "bias" }) : undefined;
    return activation(bias === undefined ? result : add(result, bias));
  });
}

export const convolutionLayers: Rules = {
  Convolution1D: convolution1d,
  Convolution1DLayer: convolution1d,
  Convolution2D: (settings) => convolutional(settings, 2, convolve),
  ConvolutionLayer: (settings) => convolutional(settings, 2, convolve),
  Convolution3D(settings) {
    // `convolutionMode` decides.
    settings.pass("mode");
    return convolutional(settings, 3, convolve);
  },
  Deconvolution2D: (settings) => convolutional(settings, 2, deconvolve),
  DepthwiseConvolution2D: depthwise,
  SeparableConvolution2D: separable,
  LocallyConnected1D: (settings) => locallyConnected(settings, 1),
  LocallyConnected2D: (settings) => locallyConnected(settings, 2),
};
