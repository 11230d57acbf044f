// Keras's options for layers that slide over one axis or two, as the engine's windows over images.

import * as z from "zod";
import { formatShape, ShapeError } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { expandDims, permute, reshape } from "../../../ops/shaping.js";
import { eachAxis, imageShapeOf, type Pair, reachOf, type Window } from "../../../ops/window.js";
import { itemAt, range } from "../../../support/lists.js";
import { count, type LayerCall } from "../definition.js";

/** The number of axes that a layer slides over. */
export type Rank = 1 | 2;

export const dataFormat = z.enum(["channels_last", "channels_first"]).nullish();

export interface Formatted {
  readonly data_format?: z.output<typeof dataFormat>;
}

/** Steps count as the columns of an image with one row, for which the pair has `idle`. */
export function pairOption(rank: Rank, item: z.ZodInt = count, idle = 1): z.ZodType<Pair> {
  return z
    .union([item.transform((size) => range(rank).map(() => size)), z.array(item).length(rank)])
    .transform((sizes): Pair => [rank === 1 ? idle : itemAt(sizes, 0), itemAt(sizes, rank - 1)]);
}

export function toChannelsLast(x: Tensor): Tensor {
  return x.shape.length < 3 ? x : permute(x, [0, ...range(x.shape.length).slice(2), 1]);
}

function toChannelsFirst(x: Tensor): Tensor {
  const last = x.shape.length - 1;
  return permute(x, [0, last, ...range(last).slice(1)]);
}

export function expectRank(x: Tensor, rank: number): void {
  if (x.shape.length !== rank) {
    throw new ShapeError({
      expected: `an input with ${rank} axes`,
      received: formatShape(x.shape),
    });
  }
}

/** Runs `work` on [batch, height, width, channels], and gives its result in the layout of `x`. */
export function asImages(
  x: Tensor,
  rank: Rank,
  { data_format }: Formatted,
  work: (images: Tensor) => Tensor,
): Tensor {
  expectRank(x, rank + 2);
  const isFirst = data_format === "channels_first";
  const last = isFirst ? toChannelsLast(x) : x;
  const images = work(rank === 1 ? expandDims(last, 1) : last);
  const result = rank === 1 ? reshape(images, images.shape.toSpliced(1, 1)) : images;
  return isFirst ? toChannelsFirst(result) : result;
}

export function windowOver(
  images: Tensor,
  steps: Pick<Window, "size" | "stride" | "dilation">,
  padding: string,
  { dialect, unsupported }: LayerCall,
): Window {
  const { size } = imageShapeOf(undefined, images);
  const reach = reachOf(steps);
  const total = eachAxis((axis) => {
    if (padding !== "same") {
      return padding === "causal" ? reach[axis] - 1 : 0;
    }
    const positions = Math.ceil(size[axis] / steps.stride[axis]);
    return Math.max((positions - 1) * steps.stride[axis] + reach[axis] - size[axis], 0);
  });
  const isCentred = (axis: 0 | 1): boolean =>
    total[axis] === reach[axis] - 1 && total[axis] % 2 === 0;
  if (dialect.isTheano && padding === "same" && !(isCentred(0) && isCentred(1))) {
    throw unsupported("Theano's uneven same padding");
  }
  const before = eachAxis((axis) => (padding === "causal" ? total[axis] : total[axis] >> 1));
  return { ...steps, before, after: eachAxis((axis) => total[axis] - before[axis]) };
}
