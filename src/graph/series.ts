// How a graph takes series of unequal length: padded, as [batch, time, …], beside their lengths.

import { itemAt } from "../support/lists.js";
import { BATCH, TIME } from "./dims.js";
import type { Shape } from "./shape.js";

/** The buffer that holds each series' steps, as int32 [batch]. */
export const LENGTHS = "rows:length";

export function hasTimeAxis(shape: Shape): boolean {
  return shape[0] === BATCH && shape[1] === TIME;
}

/** `offsets` holds the step at which each series starts, and then the end of the last. */
export function lengthsOf(offsets: Int32Array): Int32Array {
  return offsets.subarray(1).map((end, series) => end - itemAt(offsets, series));
}

export function offsetsOf(lengths: ArrayLike<number>): Int32Array {
  const offsets = new Int32Array(lengths.length + 1);
  for (let series = 0; series < lengths.length; series++) {
    offsets[series + 1] = itemAt(offsets, series) + itemAt(lengths, series);
  }
  return offsets;
}

/** The most steps in any of these series, or 0 if there are none. */
export function longestOf(...offsets: readonly (Int32Array | undefined)[]): number {
  let longest = 0;
  for (const starts of offsets) {
    for (const length of starts === undefined ? [] : lengthsOf(starts)) {
      longest = Math.max(longest, length);
    }
  }
  return longest;
}
