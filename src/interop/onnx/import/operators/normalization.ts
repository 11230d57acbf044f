import * as z from "zod";
import { resolveAxis } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import {
  abs,
  add,
  divide,
  multiply,
  multiplyAdd,
  square,
  subtract,
} from "../../../../ops/arithmetic.js";
import { power, sqrt } from "../../../../ops/functions.js";
import { equal, where } from "../../../../ops/logic.js";
import { mean, sum } from "../../../../ops/reductions.js";
import { broadcast, reshape } from "../../../../ops/shaping.js";
import { pad, slice } from "../../../../ops/slicing.js";
import { itemAt, range } from "../../../../support/lists.js";
import { ElementType } from "../../schema.js";
import { channelsFirst, channelsLast } from "../layout.js";
import { fixedSize, type NodeUse, type Operators, operator } from "../operator.js";
import { Refusal } from "../refusal.js";

const epsilon = z.number().default(1e-5);
const stashType = z.literal(ElementType.float32).optional();
const lastAxesFields = { axis: z.int().default(-1), epsilon, stash_type: stashType };
const CHANNELLED_RANKS = [2, 3, 4, 5];
const WIDEST_LOCAL_RESPONSE = 255;

interface Standardized {
  readonly values: Tensor;
  readonly centre: Tensor;
  readonly gain: Tensor;
}

function inverseRootMeanSquare(x: Tensor, axes: readonly number[], floor: number): Tensor {
  return divide(1, sqrt(add(mean(square(x), { axes, keepDims: true }), floor)));
}

function standardize(x: Tensor, axes: readonly number[], floor: number): Standardized {
  const centre = mean(x, { axes, keepDims: true });
  const centred = subtract(x, centre);
  const gain = inverseRootMeanSquare(centred, axes, floor);
  return { values: multiply(centred, gain), centre, gain };
}

function axesFrom(axis: number, { shape }: Tensor): number[] {
  return range(shape.length).slice(resolveAxis("normalization", axis, shape));
}

function scaleAndShift(
  node: NodeUse,
  x: Tensor,
  spread = (vector: Tensor): Tensor => vector,
): Tensor {
  const [scale, shift] = [node.ranked(1, [1], "scale"), node.ranked(2, [1], "bias")];
  return multiplyAdd(x, spread(scale), spread(shift));
}

export const normalizationOperators: Operators = {
  // The momentum has a meaning only in training mode.
  BatchNormalization: operator(
    { epsilon, momentum: z.number().optional(), training_mode: z.literal(0).optional() },
    (node, attributes) => {
      const x = channelsLast(node.ranked(0, CHANNELLED_RANKS));
      const [centre, variance] = [node.ranked(3, [1], "state"), node.ranked(4, [1], "state")];
      const gain = divide(node.ranked(1, [1], "scale"), sqrt(add(variance, attributes.epsilon)));
      // Before opset 14, asking for the statistics is what turns training mode on.
      if (node.proto.output?.slice(1).some((name) => name !== "")) {
        throw new Refusal("training mode");
      }
      // This is the form that prediction folds into the layer before.
      return channelsFirst(multiplyAdd(subtract(x, centre), gain, node.ranked(2, [1], "bias")));
    },
  ),
  GroupNormalization: operator(
    { epsilon, num_groups: z.int().positive(), stash_type: stashType },
    (node, { epsilon: floor, num_groups: groups }) => {
      const x = node.ranked(0, CHANNELLED_RANKS);
      const grouped = reshape(x, [itemAt(x.shape, 0), groups, -1]);
      const values = channelsLast(reshape(standardize(grouped, [2], floor).values, x.shape));
      // Before opset 21, a group's channels share one scale and one shift.
      const width = fixedSize(x.shape[1], "the channels") / groups;
      const perChannel = (vector: Tensor): Tensor =>
        reshape(broadcast(reshape(vector, [groups, 1]), [groups, width]), [-1]);
      return channelsFirst(scaleAndShift(node, values, node.opset < 21 ? perChannel : undefined));
    },
  ),
  InstanceNormalization: operator({ epsilon }, (node, attributes) => {
    const x = channelsLast(node.ranked(0, CHANNELLED_RANKS));
    const { values } = standardize(x, range(x.shape.length).slice(1, -1), attributes.epsilon);
    return channelsFirst(scaleAndShift(node, values));
  }),
  LayerNormalization: operator(lastAxesFields, (node, { axis, epsilon: floor }) => {
    const x = node.input(0);
    const { values, centre, gain } = standardize(x, axesFrom(axis, x), floor);
    const result = multiplyAdd(values, node.input(1, "scale"), node.optional(2, "bias") ?? 0);
    return [result, centre, gain];
  }),
  LpNormalization: operator(
    { axis: z.int().default(-1), p: z.literal([1, 2]).default(2) },
    (node, { axis, p }) => {
      const x = node.input(0);
      const total = sum(p === 1 ? abs(x) : square(x), { axes: axis, keepDims: true });
      const nonZero = where(equal(total, 0), 1, total);
      return divide(x, p === 1 ? nonZero : sqrt(nonZero));
    },
  ),
  LRN: operator(
    {
      alpha: z.number().default(1e-4),
      beta: z.number().default(0.75),
      bias: z.number().default(1),
      size: z.int().min(1).max(WIDEST_LOCAL_RESPONSE),
    },
    (node, { alpha, beta, bias, size }) => {
      const x = channelsLast(node.ranked(0, CHANNELLED_RANKS));
      const channels = fixedSize(x.shape.at(-1), "the channels");
      const squares = pad(square(x), -1, Math.floor((size - 1) / 2), Math.ceil((size - 1) / 2));
      const neighbours = range(size).map((start) => slice(squares, -1, start, channels));
      const total = neighbours.reduce((partial, next) => add(partial, next));
      return channelsFirst(divide(x, power(multiplyAdd(total, alpha / size, bias), beta)));
    },
  ),
  RMSNormalization: operator(lastAxesFields, (node, { axis, epsilon: floor }) => {
    const x = node.input(0);
    const values = multiply(x, inverseRootMeanSquare(x, axesFrom(axis, x), floor));
    return multiply(values, node.input(1, "scale"));
  }),
};
