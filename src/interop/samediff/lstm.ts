// SameDiff's lstmLayer. Its gates and peepholes are in Lathe's order.

import * as z from "zod";
import { multiplyDims } from "../../graph/dims.js";
import { formatShape } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add } from "../../ops/arithmetic.js";
import { fill } from "../../ops/leaves.js";
import { recurrent } from "../../ops/recurrent.js";
import { broadcast, permute, reshape } from "../../ops/shaping.js";
import { concat, slice, stack } from "../../ops/slicing.js";
import { itemAt } from "../../support/lists.js";
import type { WeightRole } from "../importer.js";
import { malformed } from "../onnx/import/operator.js";
import { sizeAs } from "../onnx/import/operators/constants.js";
import { bit, op } from "./definition.js";

/** For each of SameDiff's layouts, the order of axes to [batch, time, features], and back. */
const TURNS = [
  [1, 0, 2],
  [0, 1, 2],
  [0, 2, 1],
];
const DIRECTION = { forward: 0, backward: 1, summed: 2, joined: 3 } as const;
const TANH = z.literal(0);
const SIGMOID = z.literal(2);

const fields = {
  // The layout, the direction, and the activations of the gates, the cell and the output.
  ints: z.tuple([z.literal([0, 1, 2]), z.literal(Object.values(DIRECTION)), SIGMOID, TANH, TANH]),
  // No clipping of the memory.
  floats: z.tuple([z.literal(0)]),
  // Which inputs it has (bias, lengths, output, memory, peepholes), then which results it gives.
  bools: z.tuple([bit, z.literal(0), bit, bit, bit, bit, bit, bit]),
};

type Weights = Record<"inputWeight" | "stateWeight", Tensor> &
  Record<"bias" | "output" | "memory" | "peepholes", Tensor | undefined>;

interface Pass {
  readonly series: Tensor;
  readonly output: Tensor;
  readonly memory: Tensor;
}

function runPass(x: Tensor, weights: Weights, reverse: boolean): Pass {
  const [batch = 0, time = 0] = x.shape;
  const { inputWeight, stateWeight } = weights;
  const [units = 0] = stateWeight.shape;
  const blank = fill(0, [batch, units], x.dtype);
  const zeros = (perUnit: number): Tensor => fill(0, [multiplyDims(perUnit, units)], x.dtype);
  const inputs = {
    x,
    lengths: broadcast(sizeAs(time, "int32"), [batch]),
    state: concat([weights.output ?? blank, weights.memory ?? blank], 1),
    inputWeight,
    stateWeight,
    bias: weights.bias ?? zeros(4),
    extra: weights.peepholes ?? zeros(3),
  };
  const { outputs, state } = recurrent(
    inputs,
    { cell: "lstm", activation: "tanh", reverse },
    false,
  );
  return {
    series: outputs,
    output: slice(state, 1, 0, units),
    memory: slice(state, 1, units, units),
  };
}

/** With two directions, each weight has a first axis of 2. */
function half(weights: Weights, side: number): Weights {
  const halves = Object.entries(weights).map(([name, both]) => [
    name,
    both && reshape(slice(both, 0, side, 1), both.shape.slice(1)),
  ]);
  return Object.fromEntries(halves);
}

function bothWays(x: Tensor, weights: Weights, isSummed: boolean): Pass {
  const [forward, backward] = [
    runPass(x, half(weights, 0), false),
    runPass(x, half(weights, 1), true),
  ];
  return {
    series: isSummed
      ? add(forward.series, backward.series)
      : concat([forward.series, backward.series], 2),
    output: stack([forward.output, backward.output], 0),
    memory: stack([forward.memory, backward.memory], 0),
  };
}

export const lstmLayer = op(7, fields, (call, { ints: [layout, direction], bools }) => {
  const [hasBias, , hasOutput, hasMemory, hasPeepholes, ...gives] = bools;
  let position = 3;
  const next = (isThere: boolean, role: WeightRole): Tensor | undefined =>
    isThere ? call.input(position++, role) : undefined;
  const weights = {
    inputWeight: call.input(1, "weight"),
    stateWeight: call.input(2, "weight"),
    bias: next(hasBias, "bias"),
    output: next(hasOutput, "bias"),
    memory: next(hasMemory, "bias"),
    peepholes: next(hasPeepholes, "weight"),
  };
  if (call.input(0).shape.length !== 3) {
    malformed("series with 3 axes", formatShape(call.input(0).shape));
  }
  const turn = itemAt(TURNS, layout);
  const x = permute(call.input(0), turn);
  const { series, output, memory } =
    direction < DIRECTION.summed
      ? runPass(x, weights, direction === DIRECTION.backward)
      : bothWays(x, weights, direction === DIRECTION.summed);
  return [permute(series, turn), output, memory].filter((_, at) => gives[at]);
});
