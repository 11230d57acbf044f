// Runs a Keras cell along each series: on the engine's kernel where that has the cell, else by steps.

import type { Tensor } from "../../../graph/tensor.js";
import { add, multiply, subtract } from "../../../ops/arithmetic.js";
import { whileLoop } from "../../../ops/control-flow.js";
import { gather } from "../../../ops/gather.js";
import { fill, sizeOf } from "../../../ops/leaves.js";
import { cast, less, where } from "../../../ops/logic.js";
import { matmul } from "../../../ops/matmul.js";
import { CELL_ACTIVATIONS, type Recurrence } from "../../../ops/recurrence-shapes.js";
import { recurrent } from "../../../ops/recurrent.js";
import { scatter } from "../../../ops/scatter.js";
import { expandDims } from "../../../ops/shaping.js";
import { concat, slice, stack } from "../../../ops/slicing.js";
import { itemAt } from "../../../support/lists.js";
import type { Dialect } from "../definition.js";
import { applyActivation } from "./activations.js";

/** More steps than this run as a loop, which keeps the graph small. */
const MOST_UNROLLED = 32;
/** A loop needs a limit, which an open time axis does not give. */
const MOST_OPEN_STEPS = 4096;

/** The gates are in Keras's order: i, f, g, o for an LSTM, and z, r, n for a GRU. */
export interface Cell {
  readonly kind: Recurrence["cell"];
  readonly units: number;
  readonly activation: string;
  readonly gateActivation: string;
  readonly dialect: Dialect;
  readonly kernel: Tensor;
  readonly recurrentKernel: Tensor;
  readonly bias: Tensor;
  /** Only a GRU that resets after the recurrent product has one. */
  readonly recurrentBias?: Tensor;
}

export interface Series {
  /** [batch, time, features] */
  readonly x: Tensor;
  readonly lengths: Tensor;
  /** The output before the first step, and for an LSTM its memory beside it. */
  readonly state: Tensor;
}

export interface Run {
  /** Those beyond a series' length mean nothing. */
  readonly outputs: Tensor;
  readonly state: Tensor;
}

export function runCell(cell: Cell, series: Series, keepsOutputs: boolean): Run {
  const name = cell.activation === "linear" ? "identity" : cell.activation;
  const activation = CELL_ACTIVATIONS.find((known) => known === name);
  const resetsBefore = cell.kind === "gru" && cell.recurrentBias === undefined;
  if (activation === undefined || cell.gateActivation !== "sigmoid" || resetsBefore) {
    return runBySteps(cell, series, keepsOutputs);
  }
  return recurrent(
    { ...series, ...engineWeights(cell) },
    { cell: cell.kind, activation, reverse: false },
    false,
  );
}

export function gateOf(gates: Tensor, units: number, index: number, count = 1): Tensor {
  return slice(gates, gates.shape.length - 1, index * units, count * units);
}

function engineWeights(
  cell: Cell,
): Record<"inputWeight" | "stateWeight" | "bias" | "extra", Tensor> {
  const { units, kernel, recurrentKernel, bias, recurrentBias } = cell;
  if (recurrentBias === undefined) {
    return { inputWeight: kernel, stateWeight: recurrentKernel, bias, extra: fill(0, [0]) };
  }
  const resetFirst = (gates: Tensor): Tensor =>
    concat(
      [1, 0, 2].map((index) => gateOf(gates, units, index)),
      -1,
    );
  const ofGates = concat([gateOf(recurrentBias, units, 0, 2), fill(0, [units])], 0);
  return {
    inputWeight: resetFirst(kernel),
    stateWeight: resetFirst(recurrentKernel),
    bias: resetFirst(add(bias, ofGates)),
    extra: gateOf(recurrentBias, units, 2),
  };
}

/** `given` is the step's input times the kernel, plus the bias. */
function nextState(cell: Cell, given: Tensor, state: Tensor): Tensor {
  const { kind, units, recurrentKernel, recurrentBias, dialect } = cell;
  const squash = (x: Tensor): Tensor => applyActivation(cell.activation, x, dialect);
  const gate = (gates: Tensor, index: number): Tensor =>
    applyActivation(cell.gateActivation, gateOf(gates, units, index), dialect);
  const product = matmul(gateOf(state, units, 0), recurrentKernel);
  const carried = recurrentBias === undefined ? product : add(product, recurrentBias);
  const sums = add(given, carried);
  if (kind === "simple") {
    return squash(sums);
  }
  if (kind === "lstm") {
    const kept = multiply(gate(sums, 1), gateOf(state, units, 1));
    const memory = add(kept, multiply(gate(sums, 0), squash(gateOf(sums, units, 2))));
    return concat([multiply(gate(sums, 3), squash(memory)), memory], 1);
  }
  const [update, reset] = [gate(sums, 0), gate(sums, 1)];
  const recalled =
    recurrentBias === undefined
      ? matmul(multiply(reset, state), gateOf(recurrentKernel, units, 2))
      : multiply(reset, gateOf(carried, units, 2));
  const candidate = squash(add(gateOf(given, units, 2), recalled));
  return add(multiply(update, state), multiply(subtract(1, update), candidate));
}

function runBySteps(cell: Cell, { x, lengths, state: first }: Series, keepsOutputs: boolean): Run {
  const time = itemAt(x.shape, 1);
  const given = add(matmul(x, cell.kernel), cell.bias);
  const advance = (step: Tensor, state: Tensor): Tensor => {
    const next = nextState(cell, gather(given, step, 1), state);
    return where(less(step, expandDims(lengths, 1)), next, state);
  };
  if (typeof time === "number" && time <= MOST_UNROLLED) {
    const outputs: Tensor[] = [];
    let state = first;
    for (let step = 0; step < time; step++) {
      state = advance(fill(step, [], "int32"), state);
      outputs.push(gateOf(state, cell.units, 0));
    }
    return { outputs: stack(outputs, 1), state };
  }
  const blank = fill(0, keepsOutputs ? x.shape.with(2, cell.units) : []);
  const [, state, outputs] = whileLoop([fill(0, [], "int32"), first, blank] as const, {
    maxIterations: typeof time === "number" ? time : MOST_OPEN_STEPS,
    test: (step) => less(step, cast(sizeOf(time), "int32")),
    body(step, before, earlier) {
      const after = advance(step, before);
      const all = keepsOutputs ? scatter(earlier, step, gateOf(after, cell.units, 0), 1) : earlier;
      return [add(step, 1), after, all] as const;
    },
  });
  return { outputs, state };
}
