// Padding, and the two ops that TensorFlow writes around a convolution to dilate it.

import * as z from "zod";
import { divideDims, multiplyDims } from "../../../graph/dims.js";
import { formatShape } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { permute, reshape } from "../../../ops/shaping.js";
import { concat, slice } from "../../../ops/slicing.js";
import { itemAt, range } from "../../../support/lists.js";
import { expectLength, fixedSize, malformed } from "../../onnx/import/operator.js";
import { reversed } from "../../onnx/import/operators/slicing.js";
import { sizesTensor } from "../../shared/onnx-operators.js";
import { type Call, type Operators, operator } from "../operator.js";

interface Padding {
  /** Before and after each axis in turn, from `firstAxis` on. A negative amount crops. */
  readonly amounts: readonly number[];
  readonly firstAxis?: number;
  readonly mode?: string;
  readonly value?: Tensor;
}

function padded(
  call: Call,
  x: Tensor,
  { amounts, firstAxis = 0, mode = "constant", value }: Padding,
): Tensor {
  const pads = [0, 1].flatMap((side) => amounts.filter((_, at) => at % 2 === side));
  const axes = range(Math.floor(amounts.length / 2)).map((axis) => axis + firstAxis);
  return call.onnx("Pad", [x, undefined, value, sizesTensor(axes)], { pads, mode });
}

/** The mirror image repeats the entry at the edge. */
function paddedSymmetrically(x: Tensor, amounts: readonly number[]): Tensor {
  expectLength(amounts, 2 * x.shape.length, "the padding");
  return x.shape.reduce<Tensor>((inner, size, axis) => {
    const [before = 0, after = 0] = amounts.slice(2 * axis);
    if (before + after === 0) {
      return inner;
    }
    const mirror = reversed(inner, axis);
    const start = fixedSize(size, "a padded axis") - before;
    return concat([slice(mirror, axis, start, before), inner, slice(mirror, axis, 0, after)], axis);
  }, x);
}

function spatialSizes(x: Tensor, blocks: readonly number[]): number[] {
  return blocks.map((_, at) => fixedSize(x.shape[at + 1], "a spatial axis"));
}

function spaceToBatch(call: Call): Tensor {
  const blocks = call.numbers(1, "a block shape");
  const x = padded(call, call.input(0), { amounts: call.numbers(2, "padding"), firstAxis: 1 });
  const [batch, rest] = [itemAt(x.shape, 0), x.shape.slice(blocks.length + 1)];
  const counts = spatialSizes(x, blocks).map((size, at) => size / itemAt(blocks, at));
  const cut = reshape(x, [
    batch,
    ...blocks.flatMap((block, at) => [itemAt(counts, at), block]),
    -1,
  ]);
  const [within, between] = [2, 1].map((first) => blocks.map((_, at) => first + 2 * at));
  const order = [...(within ?? []), 0, ...(between ?? []), cut.shape.length - 1];
  return reshape(permute(cut, order), [multiplyDims(batch, ...blocks), ...counts, ...rest]);
}

function batchToSpace(call: Call): Tensor {
  const [x, blocks] = [call.input(0), call.numbers(1, "a block shape")];
  const [counts, rest] = [spatialSizes(x, blocks), x.shape.slice(blocks.length + 1)];
  const batch =
    divideDims(x.shape[0] ?? 1, multiplyDims(...blocks)) ??
    malformed(`a batch of whole blocks ${formatShape(blocks)}`, formatShape(x.shape));
  const cut = reshape(x, [...blocks, batch, ...counts, -1]);
  const woven = blocks.flatMap((_, at) => [blocks.length + 1 + at, at]);
  const sizes = counts.map((count, at) => count * itemAt(blocks, at));
  const whole = reshape(permute(cut, [blocks.length, ...woven, cut.shape.length - 1]), [
    batch,
    ...sizes,
    ...rest,
  ]);
  const amounts = call.numbers(2, "crops").map((crop) => 0 - crop);
  return padded(call, whole, { amounts, firstAxis: 1 });
}

const constantPad = operator({}, (call) =>
  padded(call, call.input(0), {
    amounts: call.numbers(1, "padding"),
    value: call.optional(2, "state"),
  }),
);

export const paddingOperators: Operators = {
  Pad: constantPad,
  PadV2: constantPad,
  MirrorPad: operator({ mode: z.enum(["REFLECT", "SYMMETRIC"]) }, (call, { mode }) => {
    const [x, amounts] = [call.input(0), call.numbers(1, "padding")];
    return mode === "REFLECT"
      ? padded(call, x, { amounts, mode: "reflect" })
      : paddedSymmetrically(x, amounts);
  }),
  SpaceToBatchND: operator({}, spaceToBatch),
  BatchToSpaceND: operator({}, batchToSpace),
};
