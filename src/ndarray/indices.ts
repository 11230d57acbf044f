// The ways to name a part of one axis.

import { formatShape, ShapeError } from "../graph/shape.js";
import type { ArrayCore } from "./core.js";
import { checkOptions, describeValue, type NestedValues } from "./values.js";

export interface IntervalOptions {
  /** Negative to run backwards. Default: 1. */
  readonly step?: number;
  /** Takes `stop` itself too. */
  readonly inclusive?: boolean;
}

/** Evenly spaced entries of one axis. */
export class Interval {
  constructor(
    private readonly start: number | null,
    private readonly stop: number | null,
    readonly step: number,
    private readonly inclusive: boolean,
  ) {
    if (![start ?? 0, stop ?? 0, step].every(Number.isSafeInteger) || step === 0) {
      throw new ShapeError({
        op: "interval",
        expected: "whole numbers, and a step other than 0",
        received: `${start} to ${stop} by ${step}`,
      });
    }
  }

  /** As in Python, ends beyond the axis are moved to its edge. */
  within(size: number): { first: number; count: number } {
    const direction = Math.sign(this.step);
    const [lowest, highest] = direction > 0 ? [0, size] : [-1, size - 1];
    const place = (end: number, extra: number): number =>
      Math.min(Math.max((end < 0 ? end + size : end) + extra, lowest), highest);
    const [opening, closing] = direction > 0 ? [lowest, highest] : [highest, lowest];
    const first = this.start === null ? opening : place(this.start, 0);
    const end = this.stop === null ? closing : place(this.stop, this.inclusive ? direction : 0);
    return { first, count: Math.max(0, Math.ceil((end - first) / this.step)) };
  }
}

/** From `start` up to `stop`. Negative ends count from the back, and null is an open end. */
export function interval(
  start: number | null = null,
  stop: number | null = null,
  options: IntervalOptions = {},
): Interval {
  checkOptions("interval", options, ["step", "inclusive"]);
  return new Interval(start, stop, options.step ?? 1, options.inclusive ?? false);
}

/** A whole axis. */
export const all: Interval = interval();

/** Inserts an axis of size 1. */
export const newAxis: unique symbol = Symbol("newAxis");

/** As many whole axes as the other indices leave. */
export const ellipsis: unique symbol = Symbol("ellipsis");

/** A number is a point; whole numbers in a list or an array pick entries; booleans are a mask. */
export type Index = Interval | typeof newAxis | typeof ellipsis | ArrayCore | NestedValues;

/** The position that a point names, counted from the front. */
export function resolvePoint(
  op: string,
  point: number,
  axis: number,
  shape: readonly number[],
): number {
  const size = shape[axis] ?? 0;
  if (!Number.isInteger(point) || point < -size || point >= size) {
    const choices = size === 0 ? "no index" : `an index from ${-size} to ${size - 1}`;
    throw new ShapeError({
      op,
      expected: `${choices} for axis ${axis} of ${formatShape(shape)}`,
      received: describeValue(point),
    });
  }
  return point < 0 ? point + size : point;
}
