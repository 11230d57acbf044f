import * as z from "zod";
import type { Tensor } from "../../../../graph/tensor.js";
import { add } from "../../../../ops/arithmetic.js";
import { fill } from "../../../../ops/leaves.js";
import { cast } from "../../../../ops/logic.js";
import type { Recurrence, RecurrenceInputs } from "../../../../ops/recurrence-shapes.js";
import { recurrent } from "../../../../ops/recurrent.js";
import { broadcast, permute, reshape, swapAxes } from "../../../../ops/shaping.js";
import { concat, slice, stack } from "../../../../ops/slicing.js";
import { itemAt, range } from "../../../../support/lists.js";
import {
  type AttributesOf,
  fixedSize,
  flag,
  malformed,
  type NodeUse,
  type Operators,
  operator,
} from "../operator.js";
import { Refusal } from "../refusal.js";
import { sizeAs } from "./constants.js";
import { gruResetFirst } from "./gru-reset-first.js";

type Cell = Recurrence["cell"];

/** For each of Lathe's gates, its place among ONNX's: i o f c for an LSTM, and z r h for a GRU. */
const GATE_ORDERS = { lstm: [0, 2, 3, 1], gru: [1, 0, 2], simple: [0] };
const PEEPHOLE_ORDER = [0, 2, 1];
const DEFAULT_ACTIVATIONS = {
  lstm: ["sigmoid", "tanh", "tanh"],
  gru: ["sigmoid", "tanh"],
  simple: ["tanh"],
};
const cellActivation = z.enum(["tanh", "relu", "sigmoid", "softsign"]);

const INPUT = {
  x: 0,
  weights: 1,
  stateWeights: 2,
  biases: 3,
  lengths: 4,
  output: 5,
  memory: 6,
  peepholes: 7,
};

const recurrentFields = {
  activations: z.array(z.string().toLowerCase()).optional(),
  direction: z.enum(["forward", "reverse", "bidirectional"]).default("forward"),
  hidden_size: z.int().positive().optional(),
  layout: flag(false),
};

type Settings = AttributesOf<typeof recurrentFields> & { readonly cell: Cell };

function entryOf(x: Tensor, axis: number, index: number): Tensor {
  return reshape(slice(x, axis, index, 1), x.shape.toSpliced(axis, 1));
}

function reordered(x: Tensor, order: readonly number[], units: number): Tensor {
  if (x.shape[0] !== order.length * units) {
    malformed(`${order.length} gates of ${units} units`, `${x.shape[0]} rows`);
  }
  return concat(
    order.map((gate) => slice(x, 0, gate * units, units)),
    0,
  );
}

function activationOf(
  { cell, activations }: Settings,
  direction: number,
): Recurrence["activation"] {
  const usual = DEFAULT_ACTIVATIONS[cell];
  const names =
    activations?.slice(direction * usual.length, (direction + 1) * usual.length) ?? usual;
  const [gate, ...others] = cell === "simple" ? ["sigmoid", ...names] : names;
  const parsed = cellActivation.safeParse(others[0]);
  if (gate !== "sigmoid" || !parsed.success || others.some((name) => name !== parsed.data)) {
    throw new Refusal(`the activations ${names.join(", ")}`);
  }
  return parsed.data;
}

/** One direction's operands, in the layout of Lathe's kernel. */
function operandsOf(
  node: NodeUse,
  x: Tensor,
  { cell, layout }: Settings,
  direction: number,
): RecurrenceInputs<Tensor> {
  const batch = itemAt(x.shape, 0);
  const units = fixedSize(node.ranked(INPUT.stateWeights, [3]).shape[2], "the units");
  const order = GATE_ORDERS[cell];
  const zeros = (...shape: Tensor["shape"]): Tensor => fill(0, shape, x.dtype);
  const matrix = (position: number): Tensor =>
    swapAxes(reordered(entryOf(node.ranked(position, [3]), 0, direction), order, units), 0, 1);
  const vector = (position: number): Tensor =>
    entryOf(node.ranked(position, [2], "bias"), 0, direction);
  const firstState = (position: number): Tensor =>
    node.has(position)
      ? entryOf(node.ranked(position, [3]), layout ? 1 : 0, direction)
      : zeros(batch, units);

  const width = order.length * units;
  const biases = reshape(node.has(INPUT.biases) ? vector(INPUT.biases) : zeros(2 * width), [
    2,
    width,
  ]);
  const inputBias = reordered(entryOf(biases, 0, 0), order, units);
  let stateBias = reordered(entryOf(biases, 0, 1), order, units);
  let extra = zeros(0);
  if (cell === "gru") {
    // The reset gate scales the candidate's recurrent bias, which therefore stays apart.
    extra = slice(stateBias, 0, 2 * units, units);
    stateBias = concat([slice(stateBias, 0, 0, 2 * units), zeros(units)], 0);
  } else if (cell === "lstm" && node.has(INPUT.peepholes)) {
    extra = reordered(vector(INPUT.peepholes), PEEPHOLE_ORDER, units);
  }
  const lengths = node.optional(INPUT.lengths) ?? broadcast(sizeAs(itemAt(x.shape, 1)), [batch]);
  const states = cell === "lstm" ? [INPUT.output, INPUT.memory] : [INPUT.output];
  return {
    x,
    lengths: cast(lengths, "int32"),
    state: concat(states.map(firstState), 1),
    inputWeight: matrix(INPUT.weights),
    stateWeight: matrix(INPUT.stateWeights),
    bias: add(inputBias, stateBias),
    extra,
  };
}

type Run = (inputs: RecurrenceInputs<Tensor>, options: Recurrence) => ReturnType<typeof recurrent>;

const runKernel: Run = (inputs, options) => recurrent(inputs, options, false);

/** The output of every step, the last output, and an LSTM's last memory. */
function convertRecurrent(node: NodeUse, settings: Settings, run = runKernel): Tensor[] {
  const { cell, direction, layout: isBatchFirst, hidden_size } = settings;
  const given = node.ranked(INPUT.x, [3]);
  const x = isBatchFirst ? given : swapAxes(given, 0, 1);
  const units = fixedSize(node.ranked(INPUT.stateWeights, [3]).shape[2], "the units");
  if (units !== (hidden_size ?? units)) {
    malformed(`weights for ${hidden_size} units`, `${units}`);
  }
  const reversals = direction === "bidirectional" ? [false, true] : [direction === "reverse"];
  const runs = reversals.map((reverse, index) => {
    const activation = activationOf(settings, index);
    return run(operandsOf(node, x, settings, index), { cell, activation, reverse });
  });
  const steps = stack(
    runs.map(({ outputs }) => outputs),
    2,
  );
  const states = stack(
    runs.map(({ state }) => state),
    isBatchFirst ? 1 : 0,
  );
  const lastStates = range(cell === "lstm" ? 2 : 1).map((part) =>
    slice(states, 2, part * units, units),
  );
  return [isBatchFirst ? steps : permute(steps, [1, 2, 0, 3]), ...lastStates];
}

export const recurrentOperators: Operators = {
  GRU: operator({ ...recurrentFields, linear_before_reset: flag(false) }, (node, given) =>
    convertRecurrent(
      node,
      { ...given, cell: "gru" },
      given.linear_before_reset ? runKernel : gruResetFirst,
    ),
  ),
  LSTM: operator({ ...recurrentFields, input_forget: z.literal(0).optional() }, (node, given) =>
    convertRecurrent(node, { ...given, cell: "lstm" }),
  ),
  RNN: operator(recurrentFields, (node, given) =>
    convertRecurrent(node, { ...given, cell: "simple" }),
  ),
};
