// Small matrices that differ from image to image.

import type { Dim } from "../../graph/dims.js";
import type { Tensor } from "../../graph/tensor.js";
import { multiply, multiplyAdd, square } from "../../ops/arithmetic.js";
import type { Operand } from "../../ops/elementwise.js";
import { fill } from "../../ops/leaves.js";
import { reshape } from "../../ops/shaping.js";
import { stack } from "../../ops/slicing.js";

type Row = readonly [Operand, Operand, Operand];

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** [batch, 3, 3], from entries that are numbers or [batch]. */
export function matrices(batch: Dim, rows: readonly [Row, Row, Row]): Tensor {
  const entries = rows
    .flat()
    .map((entry) => (typeof entry === "number" ? fill(entry, [batch]) : entry));
  return reshape(stack(entries, 1), [batch, 3, 3]);
}

/** Enough for float32 within half a turn either way. */
const SERIES_TERMS = 9;

/** By their series, since the `sin` and `cos` ops may differ in the last bit between systems. */
export function sineAndCosine(radians: Tensor): { sine: Tensor; cosine: Tensor } {
  const squared = square(radians);
  let sineOverAngle = fill(1);
  let cosine = fill(1);
  for (let power = 2 * SERIES_TERMS; power > 0; power -= 2) {
    sineOverAngle = multiplyAdd(multiply(squared, -1 / (power * (power + 1))), sineOverAngle, 1);
    cosine = multiplyAdd(multiply(squared, -1 / (power * (power - 1))), cosine, 1);
  }
  return { sine: multiply(radians, sineOverAngle), cosine };
}
