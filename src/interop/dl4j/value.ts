// Deeplearning4j mostly puts channels first, and Lathe's kernels want them last. Values pass
// between layers with channels last, and remember where the source would have them.

import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { permute } from "../../ops/shaping.js";
import { range } from "../../support/lists.js";

export interface Value {
  readonly tensor: Tensor;
  /** The source holds the last axis of `tensor` right after the batch. */
  readonly channelsFirst: boolean;
}

/** A tensor whose axes are in the source's order, such as rows of features. */
export function plain(tensor: Tensor): Value {
  return { tensor, channelsFirst: false };
}

export function toSource({ tensor, channelsFirst }: Value): Tensor {
  const last = tensor.shape.length - 1;
  return channelsFirst && last > 1 ? permute(tensor, range(last).toSpliced(1, 0, last)) : tensor;
}

export function fromSource(tensor: Tensor, channelsFirst: boolean): Value {
  const rank = tensor.shape.length;
  const order = [...range(rank).toSpliced(1, 1), 1];
  return { tensor: channelsFirst && rank > 2 ? permute(tensor, order) : tensor, channelsFirst };
}

/** The tensor with channels last, for a layer that takes the source to have the given format. */
export function channelsLast(value: Value, channelsFirst: boolean, rank?: number): Tensor {
  const { shape } = toSource(value);
  if (rank !== undefined && shape.length !== rank) {
    throw new ShapeError({ expected: `${rank} axes`, received: formatShape(shape) });
  }
  const isReady = value.channelsFirst === channelsFirst;
  return isReady ? value.tensor : fromSource(toSource(value), channelsFirst).tensor;
}

/** Where one of the source's axes lies in the value's tensor. */
export function axisIn({ tensor, channelsFirst }: Value, sourceAxis: number): number {
  const rank = tensor.shape.length;
  const axis = sourceAxis < 0 ? sourceAxis + rank : sourceAxis;
  if (!channelsFirst || axis === 0 || axis >= rank) {
    return axis;
  }
  return axis === 1 ? rank - 1 : axis - 1;
}

export function fixedSize({ shape }: Tensor, axis: number): number {
  const size = shape.at(axis);
  if (typeof size !== "number") {
    throw new ShapeError({ expected: "an input of a fixed size", received: formatShape(shape) });
  }
  return size;
}
