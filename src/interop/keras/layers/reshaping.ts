import * as z from "zod";
import { type Dim, multiplyDims } from "../../../graph/dims.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, clip, divide, multiply, subtract } from "../../../ops/arithmetic.js";
import { countUp } from "../../../ops/cumsum.js";
import { ceil, floor } from "../../../ops/functions.js";
import { gather } from "../../../ops/gather.js";
import { sizeOf } from "../../../ops/leaves.js";
import { cast } from "../../../ops/logic.js";
import { broadcast, expandDims, permute, reshape } from "../../../ops/shaping.js";
import { pad, slice } from "../../../ops/slicing.js";
import { imageShapeOf, type Pair } from "../../../ops/window.js";
import { itemAt, range } from "../../../support/lists.js";
import { count, type Definition, type Definitions, define } from "../definition.js";
import {
  asImages,
  dataFormat,
  expectRank,
  pairOption,
  type Rank,
  toChannelsLast,
} from "./windows.js";

export function reverseAxis(x: Tensor, axis: number): Tensor {
  const size = itemAt(x.shape, axis);
  const last = subtract(cast(sizeOf(size), "int32"), 1);
  return gather(x, subtract(last, cast(countUp(size), "int32")), axis);
}

const margin = z.int().nonnegative();
const sides = z.union([margin.transform((size): Pair => [size, size]), z.tuple([margin, margin])]);

/** Before and after, for the rows and for the columns. */
function marginsOption(rank: Rank): z.ZodType<readonly Pair[]> {
  if (rank === 1) {
    return sides.transform((pair): Pair[] => [[0, 0], pair]);
  }
  return z.union([
    margin.transform((size) => range(2).map((): Pair => [size, size])),
    z.tuple([sides, sides]),
  ]);
}

function zeroPadding(rank: Rank): Definition {
  return define(
    { padding: marginsOption(rank), data_format: dataFormat },
    {
      build: ({ x }, options) =>
        asImages(x, rank, options, (images) =>
          options.padding.reduce((padded, pair, axis) => pad(padded, axis + 1, ...pair), images),
        ),
    },
  );
}

function cropping(rank: Rank): Definition {
  return define(
    { cropping: marginsOption(rank), data_format: dataFormat },
    {
      build: ({ x }, options) =>
        asImages(x, rank, options, (images) => {
          const { size } = imageShapeOf(undefined, images);
          return options.cropping.reduce(
            (cut, [before, after], axis) =>
              slice(cut, axis + 1, before, itemAt(size, axis) - before - after),
            images,
          );
        }),
    },
  );
}

function repeatEach(x: Tensor, axis: number, times: number): Tensor {
  const repeated = broadcast(expandDims(x, axis + 1), x.shape.toSpliced(axis + 1, 0, times));
  return reshape(repeated, x.shape.with(axis, multiplyDims(itemAt(x.shape, axis), times)));
}

/** Linear between the pixels' centres. */
function stretch(images: Tensor, axis: number, times: number): Tensor {
  const size = itemAt(imageShapeOf(undefined, images).size, axis - 1);
  const centres = add(cast(countUp(size * times), "float32"), 0.5);
  const places = clip(subtract(divide(centres, times), 0.5), 0, size - 1);
  const [low, high] = [floor(places), ceil(places)];
  const at = (indices: Tensor): Tensor => gather(images, cast(indices, "int32"), axis);
  const share = reshape(subtract(places, low), axis === 1 ? [-1, 1, 1] : [-1, 1]);
  const start = at(low);
  return add(start, multiply(subtract(at(high), start), share));
}

function upSampling(rank: Rank): Definition {
  return define(
    {
      size: pairOption(rank),
      data_format: dataFormat,
      interpolation: z.enum(["nearest", "bilinear"]).default("nearest"),
    },
    {
      build({ x, dialect, unsupported }, options) {
        if (options.interpolation === "bilinear" && !dialect.isTensorFlow2) {
          throw unsupported("the bilinear interpolation of TensorFlow 1");
        }
        const grow = options.interpolation === "nearest" ? repeatEach : stretch;
        const [down, across] = options.size;
        return asImages(x, rank, options, (images) => grow(grow(images, 1, down), 2, across));
      },
    },
  );
}

function batchOf(x: Tensor): Dim {
  return itemAt(x.shape, 0);
}

export const reshapingLayers: Definitions = {
  Flatten: define(
    { data_format: dataFormat },
    {
      takesAnyType: true,
      build: ({ x }, { data_format }) =>
        reshape(data_format === "channels_first" ? toChannelsLast(x) : x, [batchOf(x), -1]),
    },
  ),
  Reshape: define(
    { target_shape: z.array(z.int().min(-1)) },
    {
      takesAnyType: true,
      build: ({ x }, { target_shape }) => reshape(x, [batchOf(x), ...target_shape]),
    },
  ),
  Permute: define(
    { dims: z.array(count) },
    { takesAnyType: true, build: ({ x }, { dims }) => permute(x, [0, ...dims]) },
  ),
  RepeatVector: define(
    { n: count },
    {
      build({ x }, { n }) {
        expectRank(x, 2);
        return broadcast(expandDims(x, 1), x.shape.toSpliced(1, 0, n));
      },
    },
  ),
  ZeroPadding1D: zeroPadding(1),
  ZeroPadding2D: zeroPadding(2),
  Cropping1D: cropping(1),
  Cropping2D: cropping(2),
  UpSampling1D: upSampling(1),
  UpSampling2D: upSampling(2),
};
