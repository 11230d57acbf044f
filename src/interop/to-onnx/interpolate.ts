// Searching and interpolating in a fixed list of rising numbers, for float64 values.

import { itemAt } from "../../support/lists.js";
import type { OnnxBuilder, Value } from "./builder.js";

/** How many of the rising numbers are below each value, or not above it, as int64. */
export function countBelow(
  onnx: OnnxBuilder,
  rising: readonly number[],
  x: Value,
  comparison: "Less" | "LessOrEqual",
): Value {
  // A binary search: comparing with all at once would take memory by rows × numbers.
  const rounds = Math.ceil(Math.log2(rising.length + 1));
  const padded = Array.from({ length: 2 ** rounds }, (_, at) => rising[at - 1] ?? Number.NaN);
  const table = onnx.constant("float64", padded);
  let count = onnx.constant("int64", [0], []);
  for (let round = rounds - 1; round >= 0; round--) {
    const further = onnx.op("Add", [count, 2 ** round]);
    const passes = onnx.op(comparison, [onnx.op("Gather", [table, further]), x]);
    count = onnx.where(passes, further, count);
  }
  return count;
}

/** Straight lines join the points, and the curve is level beyond its ends. */
export function interpolate(
  onnx: OnnxBuilder,
  xs: readonly number[],
  ys: readonly number[],
  x: Value,
): Value {
  const slopes = xs.map((start, at) => {
    const run = (xs[at + 1] ?? start) - start;
    return run === 0 ? 0 : (itemAt(ys, at + 1) - itemAt(ys, at)) / run;
  });
  const within = clamp(onnx, x, itemAt(xs, 0), itemAt(xs, -1));
  const piece = onnx.op("Sub", [countBelow(onnx, xs, within, "LessOrEqual"), 1]);
  const along = onnx.op("Sub", [within, onnx.pick(xs, piece)]);
  return onnx.op("Add", [onnx.pick(ys, piece), onnx.op("Mul", [along, onnx.pick(slopes, piece)])]);
}

/** NaN stays NaN. */
export function clamp(onnx: OnnxBuilder, x: Value, lowest: number, highest: number): Value {
  const raised = onnx.where(onnx.op("Less", [x, lowest]), lowest, x);
  return onnx.where(onnx.op("Greater", [x, highest]), highest, raised);
}
