// The geometry of a window that slides over [batch, height, width, channels].

import * as z from "zod";
import { isFloat } from "../engine/dtype.js";
import type { KernelAttributes } from "../engine/program.js";
import type { Dim } from "../graph/dims.js";
import { formatShape, type Shape, ShapeError, type TensorType } from "../graph/shape.js";

/** [down, across] */
export type Pair = readonly [number, number];

const LARGEST = 2 ** 24;

function pairFrom(least: number, description: string): z.ZodType<Pair> {
  const number = z.int().min(least).max(LARGEST);
  return z.tuple([number, number]).readonly().describe(description);
}

export const windowOptions = z.strictObject({
  size: pairFrom(1, "The window's height and width."),
  stride: pairFrom(1, "How far it moves, down and across."),
  dilation: pairFrom(1, "The distance between its pixels."),
  before: pairFrom(0, "The padding above and to the left."),
  after: pairFrom(0, "The padding below and to the right."),
});

export type Window = z.infer<typeof windowOptions>;

export const imageSizeOption = pairFrom(1, "The height and width of the result.");

export interface ImageShape {
  readonly batch: Dim;
  readonly size: Pair;
  readonly channels: number;
}

/** `op` is absent for a layer, whose network names it. */
export function imageShapeOf(op: string | undefined, { shape, dtype }: TensorType): ImageShape {
  const [batch = 0, height, width, channels] = shape;
  const isSize = (dim: Dim | undefined): dim is number => typeof dim === "number" && dim > 0;
  if (
    shape.length !== 4 ||
    !isSize(height) ||
    !isSize(width) ||
    !isSize(channels) ||
    !isFloat(dtype)
  ) {
    throw new ShapeError({
      op,
      expected: "floats of shape [batch, height, width, channels]",
      received: `${dtype} ${formatShape(shape)}`,
      hint: "Give it images, or `reshape` the features into some.",
    });
  }
  return { batch, size: [height, width], channels };
}

export function eachAxis(value: (axis: 0 | 1) => number): Pair {
  return [value(0), value(1)];
}

/** The pixels from the window's first tap to its last. */
export function reachOf({ size, dilation }: Pick<Window, "size" | "dilation">): Pair {
  return eachAxis((axis) => (size[axis] - 1) * dilation[axis] + 1);
}

/** The shape with one pixel for each position of the window. */
export function slidShape(
  op: string | undefined,
  { batch, size }: ImageShape,
  window: Window,
  channels: number,
): Shape {
  const reach = reachOf(window);
  const padded = eachAxis((axis) => size[axis] + window.before[axis] + window.after[axis]);
  if (padded[0] < reach[0] || padded[1] < reach[1]) {
    throw new ShapeError({
      op,
      expected: `images of at least ${reach.join(" × ")} with their padding`,
      received: padded.join(" × "),
      hint: "Use larger images, a smaller window, `padding: same`, or fewer layers that shrink them.",
    });
  }
  const positions = eachAxis(
    (axis) => Math.floor((padded[axis] - reach[axis]) / window.stride[axis]) + 1,
  );
  return [batch, ...positions, channels];
}

export function windowAttributes({ size, stride, dilation, before }: Window): KernelAttributes {
  return { size, stride, dilation, padding: before };
}
