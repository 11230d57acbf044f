// The `recurrent` op as ONNX's LSTM, GRU or RNN, which have time first and other orders of gates.

import { nameInputs, type Recurrence } from "../../ops/recurrence-shapes.js";
import { itemAt } from "../../support/lists.js";
import type { Attribute, Value } from "./builder.js";
import type { OpRule } from "./op-rule.js";

/** `gates` lists Lathe's gates in ONNX's order. */
const CELLS = {
  lstm: { op: "LSTM", gates: [0, 3, 1, 2], states: 2 },
  gru: { op: "GRU", gates: [1, 0, 2], states: 1 },
  simple: { op: "RNN", gates: [0], states: 1 },
};
const PEEPHOLES = [0, 2, 1];
const SWAP_FIRST_AXES = [1, 0, 2];

const ACTIVATIONS = {
  tanh: "Tanh",
  relu: "Relu",
  sigmoid: "Sigmoid",
  softsign: "Softsign",
  identity: "Affine",
};

function attributesOf({ cell, activation, reverse }: Recurrence): Record<string, Attribute> {
  const own = Array.from({ length: CELLS[cell].states }, () => ACTIVATIONS[activation]);
  return {
    direction: reverse ? "reverse" : "forward",
    activations: { strings: cell === "simple" ? own : ["Sigmoid", ...own] },
    ...(cell === "gru" && { linear_before_reset: 1 }),
    ...(activation === "identity" && {
      activation_alpha: { floats: own.map(() => 1) },
      activation_beta: { floats: own.map(() => 0) },
    }),
  };
}

export const recurrentRule: OpRule = (onnx, inputs, node) => {
  const options = node.options as Recurrence;
  const { op, gates, states } = CELLS[options.cell];
  const given = nameInputs(inputs);
  const tensors = nameInputs(node.inputs);
  const units = Number(tensors.stateWeight.shape[0]);
  const part = (value: Value, index: number): Value =>
    onnx.slice(value, -1, index * units, (index + 1) * units);
  const reordered = (value: Value, order: readonly number[]): Value => {
    const parts = order.map((index) => part(value, index));
    return onnx.concat(parts, -1);
  };
  const oneDirection = (value: Value): Value => onnx.op("Unsqueeze", [value, onnx.integers([0])]);
  const weight = (value: Value): Value =>
    oneDirection(onnx.transpose(reordered(value, gates), [1, 0]));
  const zeros = onnx.constant(tensors.x.dtype, new Array<number>(units).fill(0));
  const stateBiases = gates.map((gate) =>
    options.cell === "gru" && gate === 2 ? given.extra : zeros,
  );
  const operands = [
    onnx.transpose(given.x, SWAP_FIRST_AXES),
    weight(given.inputWeight),
    weight(given.stateWeight),
    oneDirection(onnx.concat([reordered(given.bias, gates), ...stateBiases], 0)),
    given.lengths,
    ...Array.from({ length: states }, (_, index) => oneDirection(part(given.state, index))),
  ];
  if (options.cell === "lstm" && tensors.extra.shape[0] !== 0) {
    operands.push(oneDirection(reordered(given.extra, PEEPHOLES)));
  }
  const types = Array.from({ length: 1 + states }, () => given.x.type);
  const results = onnx.node(op, operands, types, { ...attributesOf(options), hidden_size: units });
  const steps = onnx.op("Squeeze", [itemAt(results, 0), onnx.integers([1])]);
  const state = onnx.op("Squeeze", [onnx.concat(results.slice(1), -1), onnx.integers([0])]);
  return [onnx.transpose(steps, SWAP_FIRST_AXES), state];
};
