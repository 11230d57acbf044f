// The sizes of a recurrent layer, as native/kernels/simd/cell_step.h lays them out.

import * as z from "zod";
import { isFloat } from "../engine/dtype.js";
import {
  formatShapes,
  type Shape,
  ShapeError,
  sameShape,
  type TensorType,
} from "../graph/shape.js";
import { itemAt } from "../support/lists.js";

export const CELL_ACTIVATIONS = ["tanh", "relu", "sigmoid", "softsign", "identity"] as const;

export const recurrenceOptions = z.strictObject({
  cell: z.enum(["lstm", "gru", "simple"]).describe("The rule of one step."),
  activation: z.enum(CELL_ACTIVATIONS).describe("The squashing function. Gates use sigmoid."),
  reverse: z.boolean().describe("Runs from each series' last step to its first."),
});

export type Recurrence = z.infer<typeof recurrenceOptions>;

/** In units. */
export const CELL_WIDTHS = {
  lstm: { gates: 4, state: 2, extra: 3, taped: 5, slopes: 4 },
  gru: { gates: 3, state: 1, extra: 1, taped: 5, slopes: 4 },
  simple: { gates: 1, state: 1, extra: 0, taped: 1, slopes: 1 },
} as const;

export interface RecurrenceInputs<Value> {
  /** [batch, time, features] */
  readonly x: Value;
  /** int32 [batch] */
  readonly lengths: Value;
  /** [batch, state]: the output before the first step, and for an LSTM its memory after that. */
  readonly state: Value;
  /** [features, gates] */
  readonly inputWeight: Value;
  /** [units, gates] */
  readonly stateWeight: Value;
  /** [gates] */
  readonly bias: Value;
  /** An LSTM's peepholes or a GRU's recurrent bias of the candidate. Otherwise it is empty. */
  readonly extra: Value;
}

const INPUT_ORDER = [
  "x",
  "lengths",
  "state",
  "inputWeight",
  "stateWeight",
  "bias",
  "extra",
] as const;

export function listInputs<Value>(inputs: RecurrenceInputs<Value>): Value[] {
  return INPUT_ORDER.map((name) => inputs[name]);
}

export function nameInputs<Value>(inputs: readonly Value[]): RecurrenceInputs<Value> {
  const entries = INPUT_ORDER.map((name, index) => [name, itemAt(inputs, index)]);
  return Object.fromEntries(entries);
}

/** The outputs, the last state, the tape, and what the weights multiply. */
export function recurrenceResults(
  inputs: readonly TensorType[],
  { cell }: Recurrence,
): TensorType[] {
  const { x, lengths, stateWeight, extra } = nameInputs(inputs);
  const [batch = 0, time = 0, features] = x.shape;
  const [units] = stateWeight.shape;
  const refusal = new ShapeError({
    op: "recurrent",
    expected: `[batch, time, features], int32 lengths, and the state and weights of a ${cell} cell`,
    received: formatShapes(inputs),
  });
  if (typeof features !== "number" || typeof units !== "number" || !isFloat(x.dtype)) {
    throw refusal;
  }
  const widths = CELL_WIDTHS[cell];
  const gates = widths.gates * units;
  const lacksPeepholes = cell === "lstm" && extra.shape[0] === 0;
  const shapes = listInputs<Shape>({
    x: [batch, time, features],
    lengths: [batch],
    state: [batch, widths.state * units],
    inputWeight: [features, gates],
    stateWeight: [units, gates],
    bias: [gates],
    extra: [lacksPeepholes ? 0 : widths.extra * units],
  });
  const fits = (input: TensorType, index: number): boolean =>
    sameShape(input.shape, itemAt(shapes, index)) &&
    input.dtype === (input === lengths ? "int32" : x.dtype);
  if (!inputs.every(fits)) {
    throw refusal;
  }
  const results = [
    [batch, time, units],
    [batch, widths.state * units],
    [batch, time, widths.taped * units],
    [batch, time, features + units + 1],
  ];
  return results.map((shape) => ({ shape, dtype: x.dtype }));
}
