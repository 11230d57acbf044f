// Resizing works on one axis at a time: each new entry is a weighted sum of a few old ones.

import * as z from "zod";
import { isFloat } from "../../../../engine/dtype.js";
import { formatShape, resolveAxes } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { add, multiply } from "../../../../ops/arithmetic.js";
import { gather } from "../../../../ops/gather.js";
import { constant } from "../../../../ops/leaves.js";
import { itemAt, range } from "../../../../support/lists.js";
import { channelsFirst, heldChannelsLast } from "../layout.js";
import {
  type AttributesOf,
  expectLength,
  fixedSize,
  flag,
  ints,
  malformed,
  type NodeUse,
  type Operators,
  operator,
} from "../operator.js";
import { Refusal } from "../refusal.js";

const LONGEST_AXIS = 2 ** 16;

interface Stretch {
  readonly axis: number;
  readonly from: number;
  readonly to: number;
  readonly scale: number;
}

/** Where each new entry lies among the old ones. */
const COORDINATES = {
  asymmetric: (at: number, { scale }: Stretch): number => at / scale,
  half_pixel: (at: number, { scale }: Stretch): number => (at + 0.5) / scale - 0.5,
  half_pixel_symmetric: (at: number, { from, to, scale }: Stretch): number =>
    (from / 2) * (1 - to / (scale * from)) + (at + 0.5) / scale - 0.5,
  pytorch_half_pixel: (at: number, { to, scale }: Stretch): number =>
    to > 1 ? (at + 0.5) / scale - 0.5 : 0,
  align_corners: (at: number, { from, to }: Stretch): number =>
    to > 1 ? (at * (from - 1)) / (to - 1) : 0,
  tf_half_pixel_for_nn: (at: number, { scale }: Stretch): number => (at + 0.5) / scale,
};

const ROUNDINGS = {
  round_prefer_floor: (position: number): number => Math.ceil(position - 0.5),
  round_prefer_ceil: Math.round,
  floor: Math.floor,
  ceil: Math.ceil,
};

function keyOf<Table extends object>(table: Table): z.ZodType<keyof Table> {
  return z.custom<keyof Table>((key) => typeof key === "string" && Object.hasOwn(table, key));
}

const resizeFields = {
  mode: z.enum(["nearest", "linear", "cubic"]).default("nearest"),
  coordinate_transformation_mode: keyOf(COORDINATES).default("half_pixel"),
  nearest_mode: keyOf(ROUNDINGS).default("round_prefer_floor"),
  cubic_coeff_a: z.number().default(-0.75),
  exclude_outside: flag(false),
  axes: ints.optional(),
  antialias: z.literal(0).optional(),
  keep_aspect_ratio_policy: z.literal("stretch").optional(),
  // Only tf_crop_and_resize, which is refused, reaches outside the input.
  extrapolation_value: z.number().optional(),
};

type Method = AttributesOf<typeof resizeFields>;

interface Tap {
  readonly index: number;
  readonly weight: number;
}

/** Keys' cubic convolution kernel. */
function cubicWeight(distance: number, a: number): number {
  return distance <= 1
    ? ((a + 2) * distance - (a + 3)) * distance ** 2 + 1
    : a * (((distance - 5) * distance + 8) * distance - 4);
}

function tapsAt(position: number, size: number, method: Method): Tap[] {
  if (method.mode === "nearest") {
    // ONNX Runtime rounds a float32, which decides the ties.
    return [{ index: ROUNDINGS[method.nearest_mode](Math.fround(position)), weight: 1 }];
  }
  const taps = (method.mode === "linear" ? [0, 1] : [-1, 0, 1, 2]).map((offset): Tap => {
    const index = Math.floor(position) + offset;
    const distance = Math.abs(index - position);
    if (method.exclude_outside && (index < 0 || index >= size)) {
      return { index, weight: 0 };
    }
    const isLinear = method.mode === "linear";
    return { index, weight: isLinear ? 1 - distance : cubicWeight(distance, method.cubic_coeff_a) };
  });
  const total = taps.reduce((partial, { weight }) => partial + weight, 0);
  return taps.map(({ index, weight }) => ({ index, weight: weight / total }));
}

function stretchAxis(x: Tensor, stretch: Stretch, method: Method): Tensor {
  const { axis, from, to } = stretch;
  if (!(Number.isInteger(to) && to >= 1 && to <= LONGEST_AXIS && from >= 1)) {
    throw new Refusal(`a size of ${to} from ${from}`);
  }
  const locate = COORDINATES[method.coordinate_transformation_mode];
  const entries = range(to).map((at) => tapsAt(locate(at, stretch), from, method));
  const terms = itemAt(entries, 0).map((_, tap) => {
    const taps = entries.map((entry) => itemAt(entry, tap));
    const indices = taps.map(({ index }) => Math.min(Math.max(index, 0), from - 1));
    const picked = gather(x, constant(indices, [to], "int32"), axis);
    const shape = x.shape.map((_size, each) => (each === axis ? to : 1));
    const weights = constant(
      taps.map(({ weight }) => weight),
      shape,
      x.dtype,
    );
    return method.mode === "nearest" ? picked : multiply(picked, weights);
  });
  return terms.reduce((total, term) => add(total, term));
}

function resize(x: Tensor, stretches: readonly Stretch[], method: Method): Tensor {
  if (method.mode !== "nearest" && !isFloat(x.dtype)) {
    throw new Refusal(`${method.mode} interpolation of ${x.dtype} values`);
  }
  const held = stretches.every(({ axis }) => axis > 1) ? heldChannelsLast(x) : undefined;
  const resized = stretches.reduce(
    (partial, each) => stretchAxis(partial, held ? { ...each, axis: each.axis - 1 } : each, method),
    held ?? x,
  );
  return held ? channelsFirst(resized) : resized;
}

function byScales(x: Tensor, axes: readonly number[], scales: readonly number[]): Stretch[] {
  expectLength(scales, axes.length, "the scales");
  return axes.flatMap((axis, at) => {
    const scale = itemAt(scales, at);
    if (scale === 1) {
      return [];
    }
    const from = fixedSize(x.shape[axis], "a resized axis");
    return [{ axis, from, to: Math.floor(Math.fround(from * scale)), scale }];
  });
}

function bySizes(node: NodeUse, axes: readonly number[]): Stretch[] {
  const { shape } = node.input(0);
  const sizes = node.sizes(3, "sizes");
  expectLength(sizes, axes.length, "the sizes");
  return axes.flatMap((axis, at) => {
    if (sizes[at] === shape[axis]) {
      return [];
    }
    const from = fixedSize(shape[axis], "a resized axis");
    const to = fixedSize(sizes[at], "a resized axis");
    return [{ axis, from, to, scale: to / from }];
  });
}

/** Upsample, and Resize in opset 10, have one way of placing entries. */
function resizeOldStyle(node: NodeUse, mode: Method["mode"]): Tensor {
  const x = node.input(0);
  const stretches = byScales(x, range(x.shape.length), node.numbers(1, "scales"));
  return stretches.reduce((partial, stretch) => {
    const method = z.object(resizeFields).parse({
      mode,
      coordinate_transformation_mode: "asymmetric",
      nearest_mode: stretch.scale < 1 ? "ceil" : "floor",
    });
    return resize(partial, [stretch], method);
  }, x);
}

export const resizeOperators: Operators = {
  Resize: operator(resizeFields, (node, method) => {
    if (node.opset < 11) {
      return resizeOldStyle(node, method.mode);
    }
    const x = node.input(0);
    // The region too is read by tf_crop_and_resize alone.
    node.optional(1, "state");
    const axes = resolveAxes("Resize", method.axes ?? range(x.shape.length), x.shape);
    const scales = node.optionalNumbers(2, "scales") ?? [];
    if (scales.length > 0 && node.has(3)) {
      malformed("scales or sizes", `both, with the scales ${formatShape(scales)}`);
    }
    return resize(x, scales.length > 0 ? byScales(x, axes, scales) : bySizes(node, axes), method);
  }),
  Upsample: operator({ mode: z.enum(["nearest", "linear"]).default("nearest") }, (node, { mode }) =>
    resizeOldStyle(node, mode),
  ),
};
