// A recurrent layer as one kernel through all steps, and one more for the way back.

import {
  defineOp,
  type GradientContext,
  type Lowering,
  type LoweringContext,
  type Op,
} from "../graph/op.js";
import { elementCount, ShapeError } from "../graph/shape.js";
import { Node, type Tensor } from "../graph/tensor.js";
import { permuteView, type View } from "../graph/view.js";
import { itemAt } from "../support/lists.js";
import { multiply, multiplyAdd } from "./arithmetic.js";
import { zerosLike } from "./leaves.js";
import { matmul } from "./matmul.js";
import { pack } from "./packing.js";
import {
  CELL_WIDTHS,
  listInputs,
  nameInputs,
  type Recurrence,
  type RecurrenceInputs,
  recurrenceOptions,
  recurrenceResults,
} from "./recurrence-shapes.js";
import { sum } from "./reductions.js";
import { reshape, swapAxes } from "./shaping.js";
import { concat, slice } from "./slicing.js";

function stackOfOne(lowering: Lowering, matrix: View): View {
  return lowering.dense(matrix, [1, ...matrix.shape]);
}

function emit(
  kernel: string,
  operands: readonly View[],
  { lowering, results, options }: LoweringContext<Recurrence>,
): View[] {
  const inputs = operands.map((operand) => lowering.dense(operand));
  const outputs = results.map((result) => lowering.temporary(result));
  const attributes = { ...options, reverse: Number(options.reverse) };
  lowering.emit({ kernel, inputs, outputs, attributes });
  return outputs;
}

function lowerForward(context: LoweringContext<Recurrence>): View[] {
  const { lowering } = context;
  const given = nameInputs(context.inputs);
  const inputWeight = pack(lowering, stackOfOne(lowering, given.inputWeight));
  const stateWeight = pack(lowering, stackOfOne(lowering, given.stateWeight));
  return emit("recurrent", listInputs({ ...given, inputWeight, stateWeight }), context);
}

export const recurrentOp: Op<Recurrence> = defineOp({
  name: "recurrent",
  description:
    "Runs a cell along each series, and gives the output of every step and the last state. Its inputs are the sequences, their lengths, the first state, the input and recurrent weights, the bias, and the cell's extra weights.",
  options: recurrenceOptions,
  arity: 7,
  infer: (inputs, options) => recurrenceResults(inputs, options).slice(0, 2),
  gradient(context) {
    const { outputs } = new Node(tapedOp, context.inputs, context.options);
    return gradientFromTape({ ...context, outputs });
  },
  lower: lowerForward,
});

// These two exist only in training, and so are never stored.
const tapedOp: Op<Recurrence> = {
  ...recurrentOp,
  infer: recurrenceResults,
  gradient: gradientFromTape,
};

const backwardOp = defineOp({
  name: "recurrentBackward",
  description: "The gradients by the gates and by the first state.",
  options: recurrenceOptions,
  arity: 6,
  infer(inputs, { cell }) {
    const { shape, dtype } = itemAt(inputs, 0);
    const slopes = shape.with(2, CELL_WIDTHS[cell].slopes * Number(shape[2]));
    return [{ shape: slopes, dtype }, itemAt(inputs, 1)];
  },
  gradient() {
    const received = "a gradient of its gradient";
    throw new ShapeError({ op: "recurrent", expected: "a first derivative", received });
  },
  lower(context) {
    const { lowering, inputs } = context;
    const turned = permuteView(stackOfOne(lowering, itemAt(inputs, 4)), [0, 2, 1]);
    return emit("recurrentBackward", inputs.with(4, pack(lowering, turned)), context);
  },
});

function asRows(steps: Tensor): Tensor {
  return reshape(steps, [elementCount(steps.shape.slice(0, 2)), itemAt(steps.shape, 2)]);
}

function gradientFromTape(context: GradientContext<Recurrence>): (Tensor | undefined)[] {
  const { outputs, gradients, options } = context;
  const { x, lengths, inputWeight, stateWeight, extra } = nameInputs(context.inputs);
  const [features, units] = [Number(x.shape[2]), Number(stateWeight.shape[0])];
  const upstream = [0, 1].map((index) => gradients[index] ?? zerosLike(itemAt(outputs, index)));
  const tape = itemAt(outputs, 2);
  const back = new Node(backwardOp, [...upstream, lengths, tape, stateWeight, extra], options);
  const slopes = asRows(itemAt(back.outputs, 0));
  // One product gives the gradients by both weights and the bias, in one pass over the slopes.
  const totals = matmul(swapAxes(asRows(itemAt(outputs, 3)), 0, 1), slopes);
  const byBias = slice(totals, 0, features + units, 1);

  const isGru = options.cell === "gru";
  const ofInput = (columns: Tensor): Tensor =>
    isGru ? concat([slice(columns, 1, 0, 2 * units), part(columns, 3, units)], 1) : columns;
  const hasPeepholes = options.cell === "lstm" && extra.shape[0] !== 0;
  const byPeepholes = hasPeepholes ? peepholeGradient(slopes, asRows(tape), units) : undefined;
  return listInputs({
    x: reshape(matmul(ofInput(slopes), swapAxes(inputWeight, 0, 1)), x.shape),
    lengths: undefined,
    state: itemAt(back.outputs, 1),
    inputWeight: ofInput(slice(totals, 0, 0, features)),
    stateWeight: slice(slice(totals, 0, features, units), 1, 0, itemAt(stateWeight.shape, 1)),
    bias: reshape(ofInput(byBias), [-1]),
    extra: isGru ? reshape(part(byBias, 2, units), [units]) : byPeepholes,
  });
}

function part(rows: Tensor, index: number, units: number): Tensor {
  return slice(rows, 1, index * units, units);
}

function peepholeGradient(slopes: Tensor, tape: Tensor, units: number): Tensor {
  const taped = (index: number): Tensor => part(tape, index, units);
  const oldMemory = taped(4);
  const memory = multiplyAdd(taped(1), oldMemory, multiply(taped(0), taped(2)));
  const byGate = (gate: number, seen: Tensor): Tensor =>
    sum(multiply(part(slopes, gate, units), seen), { axes: 0 });
  return concat([byGate(0, oldMemory), byGate(1, oldMemory), byGate(3, memory)], 0);
}

/** With `tapes`, the way forward keeps what a gradient needs, which then does not run it again. */
export function recurrent(
  inputs: RecurrenceInputs<Tensor>,
  options: Recurrence,
  tapes: boolean,
): { readonly outputs: Tensor; readonly state: Tensor } {
  const node = new Node(tapes ? tapedOp : recurrentOp, listInputs(inputs), options);
  return { outputs: itemAt(node.outputs, 0), state: itemAt(node.outputs, 1) };
}
