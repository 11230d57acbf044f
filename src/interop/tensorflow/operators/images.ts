import * as z from "zod";
import type { Tensor } from "../../../graph/tensor.js";
import { add, divide, multiplyAdd, subtract } from "../../../ops/arithmetic.js";
import { conv2dTransposed } from "../../../ops/convolution.js";
import { sqrt } from "../../../ops/functions.js";
import { fill } from "../../../ops/leaves.js";
import { cast } from "../../../ops/logic.js";
import { mean, variance } from "../../../ops/reductions.js";
import { eachAxis, type Pair } from "../../../ops/window.js";
import { channelsLast } from "../../onnx/import/layout.js";
import { type AttributesOf, expectLength, fixedSize } from "../../onnx/import/operator.js";
import { imageSize } from "../../onnx/import/operators/windows.js";
import { Refusal } from "../../onnx/import/refusal.js";
import { type Call, hint, type Operator, type Operators, off, operator } from "../operator.js";
import {
  convolve,
  convolveDepthwise,
  filterSizes,
  onImages,
  type Pool,
  pool,
  type Sliding,
  windowOf,
} from "../sliding.js";
import { layoutName } from "./elementwise.js";

const perAxis = z.array(z.int().positive()).length(4);

const poolFields = {
  strides: perAxis,
  padding: z.enum(["SAME", "VALID", "EXPLICIT"]),
  explicit_paddings: z.array(z.int().nonnegative()).default([]),
  data_format: layoutName,
};
const windowFields = {
  ...poolFields,
  dilations: perAxis.default([1, 1, 1, 1]),
  use_cudnn_on_gpu: hint,
};

/** From one value for each axis. Those of the batch and the channels must be `neutral`. */
function spatial(values: readonly number[], layout: string, neutral: number): Pair {
  const first = layout === "NCHW" ? 2 : 1;
  if (values.toSpliced(first, 2).some((value) => value !== neutral)) {
    throw new Refusal("a window that spans the batch or the channels");
  }
  return eachAxis((axis) => values[first + axis] ?? neutral);
}

function slidingOf(given: AttributesOf<typeof poolFields> & { dilations?: number[] }): Sliding {
  const { data_format: layout, explicit_paddings: amounts, padding } = given;
  expectLength(amounts, padding === "EXPLICIT" ? 8 : 0, "the padding");
  const side = (parity: number): Pair =>
    spatial(
      amounts.filter((_, at) => at % 2 === parity),
      layout,
      0,
    );
  return {
    stride: spatial(given.strides, layout, 1),
    dilation: spatial(given.dilations ?? [], layout, 1),
    before: side(0),
    after: side(1),
    isSame: padding === "SAME",
    isChannelsFirst: layout === "NCHW",
  };
}

function transposedConvolution(call: Call, sliding: Sliding): Tensor {
  const [weights, wanted] = [call.input(1, "weight"), call.sizes(0, "a shape")];
  const [height, width, depth] = filterSizes(weights);
  expectLength(wanted, 4, "the result's shape");
  // The window is that of the convolution from the wanted shape to the given one.
  const images = sliding.isChannelsFirst ? channelsLast(fill(0, wanted)) : fill(0, wanted);
  const groups = fixedSize(images.shape[3], "the channels") / depth;
  const window = { ...windowOf(images, [height, width], sliding), groups };
  return onImages(call.input(2), sliding.isChannelsFirst, (filtered) =>
    conv2dTransposed(filtered, weights, window, imageSize(images)),
  );
}

function pooling(opType: Pool["opType"]): Operator {
  return operator({ ...poolFields, ksize: perAxis }, (call, given) =>
    pool(call, { ...slidingOf(given), opType, size: spatial(given.ksize, given.data_format, 1) }),
  );
}

const batchNorm = operator(
  {
    epsilon: z.number().default(1e-4),
    data_format: layoutName,
    is_training: z.boolean().default(true),
    // It concerns only the further outputs, which are refused.
    exponential_avg_factor: hint,
  },
  (call, given) =>
    onImages(call.input(0), given.data_format === "NCHW", (x) => {
      // Layer normalisation is written so, with each row as a channel of one image.
      if (given.is_training && x.shape[0] !== 1) {
        throw new Refusal("is_training = true");
      }
      const pixels = { axes: [0, 1, 2] };
      const centre = given.is_training ? mean(x, pixels) : call.input(3, "state");
      const spread = given.is_training ? variance(x, pixels) : call.input(4, "state");
      const gain = divide(call.input(1, "scale"), sqrt(add(spread, given.epsilon)));
      return multiplyAdd(subtract(x, centre), gain, call.input(2, "bias"));
    }),
);

function resizing(mode: "nearest" | "linear"): Operator {
  return operator({ align_corners: off, half_pixel_centers: off }, (call, given) => {
    const centred = mode === "nearest" ? "tf_half_pixel_for_nn" : "half_pixel";
    const unaligned = given.half_pixel_centers ? centred : "asymmetric";
    const x = mode === "nearest" ? call.input(0) : cast(call.input(0), "float32");
    return call.onnx("Resize", [x, undefined, undefined, call.input(1)], {
      mode,
      axes: [1, 2],
      coordinate_transformation_mode: given.align_corners ? "align_corners" : unaligned,
      nearest_mode: given.align_corners ? "round_prefer_ceil" : "floor",
    });
  });
}

export const imageOperators: Operators = {
  Conv2D: operator(windowFields, (call, given) =>
    convolve(call.input(0), call.input(1, "weight"), slidingOf(given)),
  ),
  DepthwiseConv2dNative: operator(windowFields, (call, given) =>
    convolveDepthwise(call.input(0), call.input(1, "weight"), slidingOf(given)),
  ),
  Conv2DBackpropInput: operator(windowFields, (call, given) =>
    transposedConvolution(call, slidingOf(given)),
  ),
  MaxPool: pooling("MaxPool"),
  AvgPool: pooling("AveragePool"),
  FusedBatchNorm: batchNorm,
  FusedBatchNormV2: batchNorm,
  FusedBatchNormV3: batchNorm,
  ResizeBilinear: resizing("linear"),
  ResizeNearestNeighbor: resizing("nearest"),
};
