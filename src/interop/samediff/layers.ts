// SameDiff's convolutions, pools and normalisations.

import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, divide, multiply, multiplyAdd, subtract } from "../../ops/arithmetic.js";
import { sqrt } from "../../ops/functions.js";
import { mean, variance } from "../../ops/reductions.js";
import { reshape } from "../../ops/shaping.js";
import type { Pair } from "../../ops/window.js";
import type { WeightRole } from "../importer.js";
import { ints } from "../onnx/import/operator.js";
import type { Call, Operator, Operators } from "../tensorflow/operator.js";
import { alongAxis } from "../tensorflow/operators/elementwise.js";
import {
  convolve,
  convolveDepthwise,
  type Pool,
  pool,
  type Sliding,
} from "../tensorflow/sliding.js";
import { bit, op } from "./definition.js";

/** What SameDiff adds to a deviation before it divides by it. */
const LEAST_DEVIATION = 1e-12;

/** The size, stride, padding and dilation as pairs, then whether padding keeps the size. */
function isWindow(list: readonly number[]): boolean {
  return (
    list.length >= 10 &&
    list.length <= 11 &&
    list.slice(8).every((flag) => flag === 0 || flag === 1)
  );
}

function pairAt(list: readonly number[], start: number): Pair {
  return [list[start] ?? 0, list[start + 1] ?? 0];
}

function slidingOf(list: readonly number[], isChannelsFirst: boolean): Sliding {
  const [stride, padding, dilation] = [pairAt(list, 2), pairAt(list, 4), pairAt(list, 6)];
  return {
    stride,
    dilation,
    before: padding,
    after: padding,
    isSame: list[8] === 1,
    isChannelsFirst,
  };
}

function perChannel(call: Call, position: number, role: WeightRole, axis: number): Tensor {
  return alongAxis(reshape(call.input(position, role), [-1]), axis, call.input(0));
}

/** The tenth number is 1 for channels last. An eleventh other than 0 is another order of weights. */
function convolution(rule: typeof convolve): Operator {
  return op(3, { ints: ints.refine((list) => isWindow(list) && !list[10]) }, (call, given) => {
    const isChannelsFirst = given.ints[9] === 0;
    const filtered = rule(
      call.input(0),
      call.input(1, "weight"),
      slidingOf(given.ints, isChannelsFirst),
    );
    const hasBias = call.node.inputs.length > 2;
    return hasBias
      ? add(filtered, perChannel(call, 2, "bias", isChannelsFirst ? 1 : -1))
      : filtered;
  });
}

/** The tenth number is 1 if a mean counts the padding, and the eleventh for channels last. */
function pooling(opType: Pool["opType"]): Operator {
  return op(1, { ints: ints.refine(isWindow) }, (call, { ints: list }) => {
    const countsPadding = opType === "AveragePool" && list[9] === 1;
    return pool(call, {
      ...slidingOf(list, !list[10]),
      opType,
      size: pairAt(list, 0),
      countsPadding,
    });
  });
}

const channelsFirstFlag = z.tuple([bit]).default([false]);

export const layerOperators: Operators = {
  conv2d: convolution(convolve),
  depthwise_conv2d: convolution(convolveDepthwise),
  maxpool2d: pooling("MaxPool"),
  avgpool2d: pooling("AveragePool"),
  biasadd: op(2, { bools: channelsFirstFlag }, (call, { bools: [isFirst] }) =>
    add(call.input(0), perChannel(call, 1, "bias", isFirst ? 1 : -1)),
  ),
  // The two ones say that it has a scale and a shift.
  batchnorm: op(
    5,
    { ints: z.tuple([z.literal(1), z.literal(1), z.int()]), floats: z.tuple([z.number()]) },
    (call, { ints: [, , axis], floats: [epsilon] }) => {
      const deviation = sqrt(add(perChannel(call, 2, "state", axis), epsilon));
      const gain = divide(perChannel(call, 3, "scale", axis), deviation);
      const centred = subtract(call.input(0), perChannel(call, 1, "state", axis));
      return multiplyAdd(centred, gain, perChannel(call, 4, "bias", axis));
    },
  ),
  layer_norm: op(3, { ints, bools: z.tuple([bit]) }, (call, given) => {
    const [x, axis] = [call.input(0), given.bools[0] ? 1 : -1];
    const over = { axes: given.ints, keepDims: true };
    const deviation = add(sqrt(variance(x, over)), LEAST_DEVIATION);
    const scaled = multiply(
      divide(subtract(x, mean(x, over)), deviation),
      perChannel(call, 1, "scale", axis),
    );
    return call.node.inputs.length > 2 ? add(scaled, perChannel(call, 2, "bias", axis)) : scaled;
  }),
};
