import * as z from "zod";
import type { Tensor } from "../../../graph/tensor.js";
import { divide, multiply } from "../../../ops/arithmetic.js";
import { fill } from "../../../ops/leaves.js";
import { cast } from "../../../ops/logic.js";
import { maxPool, sumPool } from "../../../ops/pooling.js";
import { max, mean, sum } from "../../../ops/reductions.js";
import { expandDims } from "../../../ops/shaping.js";
import type { Window } from "../../../ops/window.js";
import { range } from "../../../support/lists.js";
import { type Definition, type Definitions, define } from "../definition.js";
import { asImages, dataFormat, expectRank, pairOption, type Rank, windowOver } from "./windows.js";

/** Padding does not count towards the mean. */
function averagePool(images: Tensor, window: Window): Tensor {
  const ones = fill(1, [1, ...images.shape.slice(1, 3), 1]);
  return divide(sumPool(images, window), sumPool(ones, window));
}

function pooling(rank: Rank, pool: (images: Tensor, window: Window) => Tensor): Definition {
  return define(
    {
      pool_size: pairOption(rank),
      strides: pairOption(rank).nullish(),
      padding: z.enum(["valid", "same"]).default("valid"),
      data_format: dataFormat,
    },
    {
      build: (call, { pool_size: size, strides, padding, data_format }) =>
        asImages(call.x, rank, { data_format }, (images) => {
          const steps = { size, stride: strides ?? size, dilation: [1, 1] as const };
          return pool(images, windowOver(images, steps, padding, call));
        }),
    },
  );
}

function globalPooling(rank: Rank, reduce: typeof mean): Definition {
  return define(
    { data_format: dataFormat, keepdims: z.boolean().default(false) },
    {
      build({ x, mask }, { data_format, keepdims: keepDims }) {
        expectRank(x, rank + 2);
        const isFirst = data_format === "channels_first";
        const over = { axes: range(rank).map((axis) => axis + (isFirst ? 2 : 1)), keepDims };
        // Of these layers, only GlobalAveragePooling1D heeds a mask.
        if (mask === undefined || rank !== 1 || reduce !== mean) {
          return reduce(x, over);
        }
        const counted = cast(expandDims(mask, isFirst ? 1 : 2), x.dtype);
        return divide(sum(multiply(x, counted), over), sum(counted, over));
      },
    },
  );
}

export const poolingLayers: Definitions = {
  MaxPooling1D: pooling(1, maxPool),
  MaxPooling2D: pooling(2, maxPool),
  AveragePooling1D: pooling(1, averagePool),
  AveragePooling2D: pooling(2, averagePool),
  GlobalMaxPooling1D: globalPooling(1, max),
  GlobalMaxPooling2D: globalPooling(2, max),
  GlobalAveragePooling1D: globalPooling(1, mean),
  GlobalAveragePooling2D: globalPooling(2, mean),
};
