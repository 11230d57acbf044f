// Windows that slide along one, two or three axes, all run by the two-dimensional kernels.

import * as z from "zod";
import { elementCount, formatShape, ShapeError } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { gather } from "../../../ops/gather.js";
import { constant } from "../../../ops/leaves.js";
import { reshape } from "../../../ops/shaping.js";
import { pad } from "../../../ops/slicing.js";
import { eachAxis, type Window } from "../../../ops/window.js";
import { itemAt, range } from "../../../support/lists.js";
import { margin, type Settings } from "../settings.js";
import { fixedSize } from "../value.js";

/** A window along one axis. */
export interface Span {
  readonly size: number;
  readonly stride: number;
  readonly dilation: number;
  readonly before: number;
  readonly after: number;
}

export interface Geometry {
  readonly kernel: readonly number[];
  readonly isSame: boolean;
  /** One for each axis of these sizes. */
  spansOver(sizes: readonly number[]): Span[];
}

const NO_SPAN: Span = { size: 1, stride: 1, dilation: 1, before: 0, after: 0 };

export function reachOfSpan({ size, dilation }: Pick<Span, "size" | "dilation">): number {
  return (size - 1) * dilation + 1;
}

/** One-dimensional layers store a second, idle number in each list. */
export function readGeometry(settings: Settings, axes: number): Geometry {
  const list = (key: string, least: number): number[] =>
    settings.get(key, z.array(margin.min(least)).min(axes), Array(axes).fill(least)).slice(0, axes);
  const [kernel, strides] = [list("kernelSize", 1), list("stride", 1)];
  const [dilations, padding] = [list("dilation", 1), list("padding", 0)];
  const modes = ["Strict", "Truncate", "Same", ...(axes === 1 ? ["Causal"] : [])];
  const mode = settings.choice("convolutionMode", modes, "Truncate");

  const spanOver = (length: number, axis: number): Span => {
    const [size, stride] = [itemAt(kernel, axis), itemAt(strides, axis)];
    const steps = { size, stride, dilation: itemAt(dilations, axis) };
    if (mode === "Causal") {
      return { ...steps, before: reachOfSpan(steps) - 1, after: 0 };
    }
    if (mode !== "Same") {
      return { ...steps, before: itemAt(padding, axis), after: itemAt(padding, axis) };
    }
    const lastStart = (Math.ceil(length / stride) - 1) * stride;
    const total = Math.max(lastStart + reachOfSpan(steps) - length, 0);
    return { ...steps, before: Math.floor(total / 2), after: Math.ceil(total / 2) };
  };
  return { kernel, isSame: mode === "Same", spansOver: (sizes) => sizes.map(spanOver) };
}

export function spatialSizes(x: Tensor): number[] {
  return range(x.shape.length - 2).map((axis) => fixedSize(x, axis + 1));
}

export function windowOf(spans: readonly Span[]): Window {
  const both = [NO_SPAN, ...spans].slice(-2);
  const pair = (key: keyof Span) => eachAxis((axis) => itemAt(both, axis)[key]);
  return {
    size: pair("size"),
    stride: pair("stride"),
    dilation: pair("dilation"),
    before: pair("before"),
    after: pair("after"),
  };
}

/** The entries of an axis at the given positions. */
export function pick(x: Tensor, axis: number, positions: readonly number[]): Tensor {
  return gather(x, constant(positions, [positions.length], "int32"), axis);
}

export interface Slide {
  /** `tap` is the position within a volume's window, along its depth. */
  overImages(images: Tensor, window: Window, tap: number): Tensor;
  /** Joins the results of those taps. */
  join(left: Tensor, right: Tensor): Tensor;
  readonly padding?: number;
}

export function slide(x: Tensor, geometry: Geometry, rule: Slide): Tensor {
  const spans = geometry.spansOver(spatialSizes(x));
  const window = windowOf(spans);
  if (spans.length === 2) {
    return rule.overImages(x, window, 0);
  }
  if (spans.length === 1) {
    const result = rule.overImages(reshape(x, x.shape.toSpliced(1, 0, 1)), window, 0);
    return reshape(result, result.shape.toSpliced(1, 1));
  }
  const depth = itemAt(spans, 0);
  const padded = pad(x, 1, depth.before, depth.after, rule.padding);
  const positions = Math.floor((fixedSize(padded, 1) - reachOfSpan(depth)) / depth.stride) + 1;
  if (positions < 1) {
    const expected = `a depth of at least ${reachOfSpan(depth)}`;
    throw new ShapeError({ expected, received: formatShape(x.shape) });
  }
  const leading = [itemAt(x.shape, 0), positions];
  const taps = range(depth.size).map((tap) => {
    const planes = range(positions).map((at) => at * depth.stride + tap * depth.dilation);
    const images = reshape(pick(padded, 1, planes), [elementCount(leading), ...x.shape.slice(2)]);
    return rule.overImages(images, window, tap);
  });
  const joined = taps.reduce((left, right) => rule.join(left, right));
  return reshape(joined, [...leading, ...joined.shape.slice(1)]);
}

/** The attribute that holds a layer's data format, by its number of spatial axes. */
export function readWindowFormat(
  settings: Settings,
  axes: number,
): { readonly rank: number; readonly channelsFirst: boolean } {
  settings.pass("cnn2dDataFormat");
  const key = itemAt(["rnnDataFormat", "cnn2dDataFormat", "dataFormat"], axes - 1);
  return { rank: axes + 2, channelsFirst: settings.isChannelsFirst(key) };
}
