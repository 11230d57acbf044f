import * as z from "zod";
import { addDims, type Dim, subtractDims } from "../../../../graph/dims.js";
import { formatShape, resolveAxes, resolveAxis } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { add, multiply } from "../../../../ops/arithmetic.js";
import { countUp } from "../../../../ops/cumsum.js";
import { gather } from "../../../../ops/gather.js";
import { cast } from "../../../../ops/logic.js";
import { slice } from "../../../../ops/slicing.js";
import { itemAt, range } from "../../../../support/lists.js";
import { expectLength, fixedSize, ints, malformed, type Operators, operator } from "../operator.js";
import { Refusal } from "../refusal.js";
import { sizeAs } from "./constants.js";

/** No axis is this long, so such a bound means "to the end". */
const ENDLESS = 2 ** 31 - 1;

interface Span<Bound extends Dim = Dim> {
  readonly start: Bound;
  readonly end: Bound;
  readonly step: number;
}

/** A position outside the axis is an error when the model runs. */
function take(x: Tensor, axis: number, first: Tensor | number, count: Dim, step: number): Tensor {
  return gather(x, cast(add(multiply(countUp(count), step), first), "int32"), axis);
}

export function reversed(x: Tensor, axis: number): Tensor {
  const size = itemAt(x.shape, axis);
  return take(x, axis, add(sizeAs(size), -1), size, -1);
}

function sliceFixed(x: Tensor, axis: number, size: number, span: Span<number>): Tensor {
  const { step } = span;
  const place = (bound: number, lowest: number): number =>
    Math.min(Math.max(bound < 0 ? bound + size : bound, lowest), step > 0 ? size : size - 1);
  const first = place(span.start, 0);
  const count = Math.max(Math.ceil((place(span.end, step > 0 ? 0 : -1) - first) / step), 0);
  return step === 1 ? slice(x, axis, first, count) : take(x, axis, first, count, step);
}

/** The axis or a bound is an open size. The result's size must be a number or a product of sizes. */
function sliceOpen(x: Tensor, axis: number, { start, end, step }: Span): Tensor {
  const size = itemAt(x.shape, axis);
  const isEndless = Number(end) * Math.sign(step) >= ENDLESS;
  if (step === -1 && start === -1 && isEndless) {
    return reversed(x, axis);
  }
  const isFromEnd = Number(start) < 0;
  if (step === 1 && start === 0 && (isEndless || end === size)) {
    return x;
  }
  if (step === 1 && (isEndless || isFromEnd === Number(end) < 0)) {
    const axisEnd = isFromEnd ? 0 : size;
    const count = subtractDims(isEndless ? axisEnd : end, start);
    if (count !== undefined && !String(count).startsWith("-")) {
      return take(x, axis, isFromEnd ? add(sizeAs(size), sizeAs(start)) : sizeAs(start), count, 1);
    }
  }
  throw new Refusal("a range whose length is no multiple of an open size (--input-shape fixes it)");
}

function sliceAxis(x: Tensor, axis: number, { start, end, step }: Span): Tensor {
  if (step === 0) {
    malformed("a step other than 0", "0");
  }
  const size = itemAt(x.shape, axis);
  return typeof size === "number" && typeof start === "number" && typeof end === "number"
    ? sliceFixed(x, axis, size, { start, end, step })
    : sliceOpen(x, axis, { start, end, step });
}

/** The last part is the smaller one. */
function evenSizes(whole: number, count: number): number[] {
  const size = Math.ceil(whole / count);
  return range(count).map((part) => Math.max(Math.min(size, whole - part * size), 0));
}

function split(x: Tensor, axis: number, sizes: readonly Dim[]): Tensor[] {
  const parts: Tensor[] = [];
  let start: Dim | undefined = 0;
  for (const size of sizes) {
    parts.push(slice(x, axis, start ?? -1, size));
    start = addDims(start ?? -1, size);
  }
  if (start !== x.shape[axis]) {
    malformed(`parts that fill axis ${axis} of ${formatShape(x.shape)}`, formatShape(sizes));
  }
  return parts;
}

export const slicingOperators: Operators = {
  Slice: operator(
    { starts: ints.optional(), ends: ints.optional(), axes: ints.optional() },
    (node, given) => {
      const x = node.input(0);
      const starts = given.starts ?? node.sizes(1, "starts");
      const ends = given.ends ?? node.sizes(2, "ends");
      const axes = given.axes ?? node.optionalNumbers(3, "axes") ?? range(starts.length);
      const steps = node.optionalNumbers(4, "steps") ?? starts.map(() => 1);
      for (const list of [ends, axes, steps]) {
        expectLength(list, starts.length, "the ends, axes and steps");
      }
      return resolveAxes("Slice", axes, x.shape).reduce((part, axis, at) => {
        const span = { start: itemAt(starts, at), end: itemAt(ends, at), step: itemAt(steps, at) };
        return sliceAxis(part, axis, span);
      }, x);
    },
  ),
  Split: operator(
    { axis: z.int().default(0), split: ints.optional(), num_outputs: z.int().optional() },
    (node, given) => {
      const x = node.input(0);
      const axis = resolveAxis("Split", given.axis, x.shape);
      const count = node.proto.output?.length ?? 0;
      const listed = given.split ?? (node.has(1) ? node.sizes(1, "sizes") : undefined);
      const sizes = listed ?? evenSizes(fixedSize(x.shape[axis], "the axis"), count);
      expectLength(sizes, given.num_outputs ?? count, "the parts");
      return split(x, axis, sizes);
    },
  ),
};
