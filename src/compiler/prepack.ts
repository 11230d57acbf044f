// Packs the weights of a Program that never changes them, once instead of at every run.

import { byteSize, reinterpret } from "../engine/dtype.js";
import { allocateAligned } from "../engine/memory.js";
import { Session } from "../engine/session.js";
import { fixedCount, isFixed } from "../graph/shape.js";
import type { Storage, View } from "../graph/view.js";
import { pack } from "../ops/packing.js";
import { itemAt } from "../support/lists.js";
import type { CompiledProgram } from "./compile.js";
import { emitProgram } from "./emit.js";
import { GraphLowering } from "./lower.js";
import { moveViews, type Step, writesOf } from "./step.js";

/** A smaller right operand is quicker to read where it lies. */
const LEAST_VALUES_TO_PACK = 512;

export function withPackedWeights(
  program: CompiledProgram,
  weights: ReadonlyMap<string, ArrayBufferView>,
): CompiledProgram {
  const isWeight = ({ storage: { name, data }, shape }: View): boolean =>
    isFixed(shape) && (name === undefined ? data !== undefined : weights.has(name));
  const packing: Step[] = [];
  const kept = new Map<string, Step[]>();
  for (const [entry, steps] of program.steps) {
    const rest: Step[] = [];
    for (const step of steps.flatMap((one) => packRightOperand(one, isWeight))) {
      const isPacking = step.call?.kernel === "pack" && step.call.inputs.every(isWeight);
      (isPacking ? packing : rest).push(step);
    }
    kept.set(entry, rest);
  }
  if (packing.length === 0) {
    return program;
  }

  const lasting = new Map(packing.flatMap(writesOf).map(({ storage }) => [storage, keep(storage)]));
  const relocate = (step: Step): Step =>
    moveViews(step, (view) => ({ ...view, storage: lasting.get(view.storage) ?? view.storage }));
  const packer = emitProgram(new Map([["pack", packing.map(relocate)]]), {});
  new Session(packer, { arrays: weights, threads: 1 }).run("pack");

  const steps = new Map([...kept].map(([entry, rest]) => [entry, rest.map(relocate)]));
  const limits = Object.fromEntries(program.symbols.map(({ name, limit }) => [name, limit]));
  return { ...emitProgram(steps, limits), steps };
}

function keep({ dtype, length }: Storage): Storage {
  const data = reinterpret(allocateAligned(Number(length) * byteSize(dtype)), dtype);
  return { dtype, length, data };
}

/** Gives the packing that a product does for itself a step of its own. */
function packRightOperand(step: Step, isWeight: (view: View) => boolean): Step[] {
  const { call } = step;
  const right = call?.kernel === "matmul" ? itemAt(call.inputs, 1) : undefined;
  if (call === undefined || right?.shape.length !== 2 || !isWeight(right)) {
    return [step];
  }
  if (fixedCount(right.shape.map(Number)) < LEAST_VALUES_TO_PACK) {
    return [step];
  }
  const lowering = new GraphLowering();
  const inputs = [...call.inputs];
  const packing = lowering.collect(() => {
    const stack = { ...right, shape: [1, ...right.shape], strides: [0, ...right.strides] };
    inputs[1] = pack(lowering, stack);
  });
  const attributes = { ...call.attributes, packed: 1 };
  return [...packing, { ...step, call: { ...call, inputs, attributes } }];
}
