import * as z from "zod";
import type { Tensor } from "../../../graph/tensor.js";
import { add } from "../../../ops/arithmetic.js";
import { conv2d, conv2dTransposed } from "../../../ops/convolution.js";
import { permute, reshape } from "../../../ops/shaping.js";
import { eachAxis, imageShapeOf, type Pair, reachOf } from "../../../ops/window.js";
import {
  count,
  type Definition,
  type Definitions,
  define,
  inert,
  kernelAndBias,
  type LayerCall,
  only,
  useBias,
} from "../definition.js";
import { activationOption, applyActivation } from "./activations.js";
import { reverseAxis } from "./reshaping.js";
import { asImages, dataFormat, pairOption, type Rank, windowOver } from "./windows.js";

const ONES: Pair = [1, 1];
const NONE: Pair = [0, 0];

const plainFields = {
  padding: z.enum(["valid", "same", "causal"]).default("valid"),
  data_format: dataFormat,
  activation: activationOption,
  use_bias: useBias,
};

type PairFields = Record<"kernel_size" | "strides" | "dilation_rate", z.ZodType<Pair>>;
type Common = z.output<z.ZodObject<typeof plainFields & PairFields>>;

function commonFields(rank: Rank): typeof plainFields & PairFields {
  const step = pairOption(rank).default(ONES);
  return { ...plainFields, kernel_size: pairOption(rank), strides: step, dilation_rate: step };
}

/** Filters the images, and then applies the bias and the activation. */
function filtered(
  call: LayerCall,
  rank: Rank,
  options: Common,
  filter: (images: Tensor, channels: number) => Tensor,
): Tensor {
  const { activation, use_bias } = options;
  // The activation comes last, because Keras takes a softmax along the last axis in either layout.
  const sums = asImages(call.x, rank, options, (images) => {
    const result = filter(images, imageShapeOf(undefined, images).channels);
    return use_bias ? add(result, call.weight("bias", result.shape.slice(-1))) : result;
  });
  return applyActivation(activation, sums, call.dialect);
}

/** As [height, width, ...depth]. */
function kernelOf(call: LayerCall, name: string, rank: Rank, size: Pair, depth: Pair): Tensor {
  const stored = call.weight(name, [...size.slice(2 - rank), ...depth]);
  return upright(call, reshape(stored, [...size, ...depth]));
}

function keras1Kernel(call: LayerCall, rank: Rank, options: Common, depth: Pair): Tensor {
  const [height, width] = options.kernel_size;
  if (rank === 1) {
    const stored = call.weight("kernel", [width, 1, ...depth]);
    return upright(call, reshape(stored, [1, width, ...depth]));
  }
  if (options.data_format !== "channels_first") {
    return kernelOf(call, "kernel", rank, options.kernel_size, depth);
  }
  const stored = call.weight("kernel", [depth[1], depth[0], height, width]);
  return upright(call, permute(stored, [2, 3, 1, 0]));
}

function upright({ dialect }: LayerCall, kernel: Tensor): Tensor {
  return dialect.isTheano ? reverseAxis(reverseAxis(kernel, 0), 1) : kernel;
}

function slide(
  call: LayerCall,
  images: Tensor,
  kernel: Tensor,
  options: Common,
  groups: number,
): Tensor {
  const { kernel_size: size, strides: stride, dilation_rate: dilation, padding } = options;
  const window = windowOver(images, { size, stride, dilation }, padding, call);
  return conv2d(images, kernel, { ...window, groups });
}

function convolution(rank: Rank): Definition {
  return define(
    { ...commonFields(rank), filters: count, groups: count.default(1) },
    {
      weights: kernelAndBias,
      build: (call, options) =>
        filtered(call, rank, options, (images, channels) => {
          const depth: Pair = [channels / options.groups, options.filters];
          const kernel =
            call.dialect.major === 1
              ? keras1Kernel(call, rank, options, depth)
              : kernelOf(call, "kernel", rank, options.kernel_size, depth);
          return slide(call, images, kernel, options, options.groups);
        }),
    },
  );
}

function byChannel(
  call: LayerCall,
  images: Tensor,
  rank: Rank,
  options: Common & { depth_multiplier: number },
): Tensor {
  const { channels } = imageShapeOf(undefined, images);
  const { kernel_size: size, depth_multiplier: multiplier } = options;
  const kernel = kernelOf(call, "kernel", rank, size, [channels, multiplier]);
  return slide(
    call,
    images,
    reshape(kernel, [...size, 1, channels * multiplier]),
    options,
    channels,
  );
}

const depthwiseFields = { depth_multiplier: count.default(1), groups: only(1) };

function depthwise(rank: Rank): Definition {
  return define(
    { ...commonFields(rank), ...depthwiseFields, filters: inert },
    {
      weights: kernelAndBias,
      build: (call, options) =>
        filtered(call, rank, options, (images) => byChannel(call, images, rank, options)),
    },
  );
}

function separable(rank: Rank): Definition {
  return define(
    { ...commonFields(rank), ...depthwiseFields, filters: count },
    {
      weights: (options) => kernelAndBias(options).toSpliced(1, 0, "pointwise_kernel"),
      build: (call, options) =>
        filtered(call, rank, options, (images, channels) => {
          const depth: Pair = [channels * options.depth_multiplier, options.filters];
          const kernel = kernelOf(call, "pointwise_kernel", rank, ONES, depth);
          const window = { size: ONES, stride: ONES, dilation: ONES, before: NONE, after: NONE };
          return conv2d(byChannel(call, images, rank, options), kernel, { ...window, groups: 1 });
        }),
    },
  );
}

function transposed(rank: Rank): Definition {
  return define(
    {
      ...commonFields(rank),
      padding: z.enum(["valid", "same"]),
      filters: count,
      groups: only(1),
      output_padding: only(null),
    },
    {
      weights: kernelAndBias,
      build: (call, options) =>
        filtered(call, rank, options, (images, channels) => {
          if (call.dialect.isTheano) {
            throw call.unsupported("weights from Theano");
          }
          const { kernel_size: size, strides: stride, dilation_rate: dilation } = options;
          const kernel = kernelOf(call, "kernel", rank, size, [options.filters, channels]);
          const reach = reachOf({ size, dilation });
          const overhang = eachAxis((axis) => Math.max(reach[axis] - stride[axis], 0));
          const cut = options.padding === "same" ? overhang : NONE;
          const before = eachAxis((axis) => cut[axis] >> 1);
          const after = eachAxis((axis) => cut[axis] - before[axis]);
          const given = imageShapeOf(undefined, images).size;
          const grown = eachAxis((axis) => given[axis] * stride[axis] + overhang[axis] - cut[axis]);
          const window = { size, stride, dilation, before, after, groups: 1 };
          return conv2dTransposed(images, kernel, window, grown);
        }),
    },
  );
}

export const convolutionLayers: Definitions = {
  Conv1D: convolution(1),
  Conv2D: convolution(2),
  DepthwiseConv1D: depthwise(1),
  DepthwiseConv2D: depthwise(2),
  SeparableConv1D: separable(1),
  SeparableConv2D: separable(2),
  Conv1DTranspose: transposed(1),
  Conv2DTranspose: transposed(2),
};
