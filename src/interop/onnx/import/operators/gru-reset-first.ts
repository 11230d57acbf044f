// The GRU that resets its state before the recurrent product. The kernel has only the other kind,
// so this one is written out step by step.

import type { Tensor } from "../../../../graph/tensor.js";
import { add, multiply, multiplyAdd, subtract } from "../../../../ops/arithmetic.js";
import { sigmoid, tanh } from "../../../../ops/functions.js";
import { less, where } from "../../../../ops/logic.js";
import { matmul } from "../../../../ops/matmul.js";
import type { Recurrence, RecurrenceInputs } from "../../../../ops/recurrence-shapes.js";
import { expandDims, reshape } from "../../../../ops/shaping.js";
import { slice, stack } from "../../../../ops/slicing.js";
import { range } from "../../../../support/lists.js";
import { fixedSize } from "../operator.js";
import { Refusal } from "../refusal.js";

const MOST_STEPS = 1024;

export function gruResetFirst(
  inputs: RecurrenceInputs<Tensor>,
  { activation, reverse }: Recurrence,
): { outputs: Tensor; state: Tensor } {
  const { x, lengths, inputWeight, stateWeight, bias, extra } = inputs;
  const steps = fixedSize(x.shape[1], "the steps, and linear_before_reset = 0");
  if (activation !== "tanh" || steps > MOST_STEPS) {
    throw new Refusal(`linear_before_reset = 0, ${activation} and ${steps} steps`);
  }
  const units = Number(stateWeight.shape[0]);
  const gate = (columns: Tensor, index: number): Tensor => slice(columns, 1, index * units, units);
  const projected = add(matmul(x, inputWeight), bias);
  const outputs: Tensor[] = [];
  let { state } = inputs;
  for (const step of reverse ? range(steps).reverse() : range(steps)) {
    const drive = reshape(slice(projected, 1, step, 1), projected.shape.toSpliced(1, 1));
    const total = (index: number, seen: Tensor): Tensor =>
      add(gate(drive, index), matmul(seen, gate(stateWeight, index)));
    const [reset, update] = [sigmoid(total(0, state)), sigmoid(total(1, state))];
    const candidate = tanh(add(total(2, multiply(reset, state)), extra));
    const next = multiplyAdd(update, subtract(state, candidate), candidate);
    const isReal = expandDims(less(step, lengths), 1);
    outputs.push(where(isReal, next, 0));
    state = where(isReal, next, state);
  }
  return { outputs: stack(reverse ? outputs.reverse() : outputs, 1), state };
}
