// The parts of batch normalization. Each treats the last axis as channels and the rest as rows.
// Built from plain sums, its gradient would pass over the batch three times as often.

import { isFloat } from "../engine/dtype.js";
import { defineOp, type LoweringContext, type Op } from "../graph/op.js";
import {
  elementCount,
  formatShapes,
  ShapeError,
  sameShape,
  type TensorType,
} from "../graph/shape.js";
import { apply, Node, type Tensor } from "../graph/tensor.js";
import type { View } from "../graph/view.js";
import { itemAt } from "../support/lists.js";
import { add, divide, multiply, multiplyAdd, negate, subtract } from "./arithmetic.js";
import { type NoOptions, noOptions } from "./elementwise.js";
import { sizeOf, zerosLike } from "./leaves.js";
import { cast } from "./logic.js";

type TensorPair = readonly [Tensor, Tensor];

/** The type of one value per channel. The inputs after the first `batches` must have it. */
function channelType(op: string, inputs: readonly TensorType[], batches: number): TensorType {
  const { shape, dtype } = itemAt(inputs, 0);
  const fits = inputs.every(
    (input, index) =>
      input.dtype === dtype && sameShape(input.shape, index < batches ? shape : shape.slice(-1)),
  );
  if (!fits || shape.length < 2 || !isFloat(dtype)) {
    const expected = `${batches} of […, channels] and ${inputs.length - batches} of [channels], in one float type`;
    throw new ShapeError({ op, expected, received: formatShapes(inputs) });
  }
  return { shape: shape.slice(-1), dtype };
}

function lowerTo(kernel: string): (context: LoweringContext<NoOptions>) => View[] {
  return ({ lowering, inputs, results }) => {
    const flat = inputs.map((input) => {
      const rows = input.shape.length > 1 ? [elementCount(input.shape.slice(0, -1))] : [];
      return lowering.dense(input, [...rows, ...input.shape.slice(-1)]);
    });
    const outputs = results.map((result) => lowering.temporary(result));
    lowering.emit({ kernel, inputs: flat, outputs });
    return outputs;
  };
}

function bothOutputs(op: Op<NoOptions>, inputs: readonly Tensor[]): TensorPair {
  const { outputs } = new Node(op, inputs, {});
  return [itemAt(outputs, 0), itemAt(outputs, 1)];
}

function bothGradients(
  outputs: readonly Tensor[],
  gradients: readonly (Tensor | undefined)[],
): TensorPair {
  const orZeros = (index: number): Tensor => gradients[index] ?? zerosLike(itemAt(outputs, index));
  return [orZeros(0), orZeros(1)];
}

/** The number of rows, as a value. */
export function rowCount({ shape, dtype }: Tensor): Tensor {
  return cast(sizeOf(elementCount(shape.slice(0, -1))), dtype);
}

const momentsOp = defineOp({
  name: "moments",
  description: "The mean and the population variance of each channel, over all other axes.",
  options: noOptions,
  arity: 1,
  infer(inputs) {
    const type = channelType("moments", inputs, 1);
    return [type, type];
  },
  gradient({ inputs, outputs, gradients }) {
    const x = itemAt(inputs, 0);
    const [byMean, byVariance] = bothGradients(outputs, gradients);
    const count = rowCount(x);
    const [slope, offset] = [divide(multiply(byVariance, 2), count), divide(byMean, count)];
    return [multiplyAdd(subtract(x, itemAt(outputs, 0)), slope, offset)];
  },
  lower: lowerTo("moments"),
});

const centredSumsOp = defineOp({
  name: "centredSums",
  description: "For each channel, the sum of a and that of a · (b − centre), over all other axes.",
  options: noOptions,
  arity: 3,
  infer(inputs) {
    const type = channelType("centredSums", inputs, 2);
    return [type, type];
  },
  gradient({ inputs, outputs, gradients }) {
    const [a, b, centre] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(inputs, 2)];
    const [bySums, byProducts] = bothGradients(outputs, gradients);
    return [
      add(multiply(subtract(b, centre), byProducts), bySums),
      multiply(a, byProducts),
      negate(multiply(itemAt(outputs, 0), byProducts)),
    ];
  },
  lower: lowerTo("centredSums"),
});

const centreAndScaleOp = defineOp({
  name: "centreAndScale",
  description: "(x − centre) · gain + shift, with one centre, gain and shift for each channel.",
  options: noOptions,
  arity: 4,
  infer(inputs) {
    channelType("centreAndScale", inputs, 1);
    return inputs.slice(0, 1);
  },
  gradient({ inputs, upstream }) {
    const [x, centre, gain] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(inputs, 2)];
    const [sums, products] = bothOutputs(centredSumsOp, [upstream, x, centre]);
    return [multiply(upstream, gain), negate(multiply(sums, gain)), products, sums];
  },
  lower({ lowering, inputs, results }) {
    const result = itemAt(results, 0);
    const centred = lowering.element("subtract", inputs.slice(0, 2), result);
    return [lowering.element("multiplyAdd", [centred, ...inputs.slice(2)], result)];
  },
});

/** The mean, then the variance. */
export function moments(x: Tensor): TensorPair {
  return bothOutputs(momentsOp, [x]);
}

export function centreAndScale(x: Tensor, centre: Tensor, gain: Tensor, shift: Tensor): Tensor {
  return apply(centreAndScaleOp, [x, centre, gain, shift], {});
}

export const momentOps: readonly Op[] = [momentsOp, centredSumsOp, centreAndScaleOp];
