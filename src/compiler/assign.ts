// Writing results to the caller's memory, as if all at once after everything has been read.

import { coversStorage, type Storage, sameView, type View } from "../graph/view.js";
import { dropUnreadOutputs, fuse } from "./fuse.js";
import type { GraphLowering } from "./lower.js";
import {
  chainInputs,
  countStorages,
  isTemporary,
  moveViews,
  readsOf,
  type Step,
  storagesOf,
  writesOf,
} from "./step.js";

export interface ViewAssignment {
  readonly target: View;
  readonly value: View;
}

/** Fuses `steps` and adds the assignments, computing each value in its target where that is safe. */
export function finishEntry(
  lowering: GraphLowering,
  steps: readonly Step[],
  assignments: readonly ViewAssignment[],
): Step[] {
  const targets = storagesOf(assignments.map(({ target }) => target));
  const settled: ViewAssignment[] = [];
  const snapshots = lowering.collect(() => {
    for (const { target, value } of assignments) {
      settled.push({
        target,
        value: targets.has(value.storage) ? snapshot(lowering, value) : value,
      });
    }
  });
  const values = settled.map(({ value }) => value);
  const fused = dropUnreadOutputs(fuse([...steps, ...snapshots]), values);

  const usage = new Usage(fused);
  const moves = new Map<Storage, Storage>();
  const copies = lowering.collect(() => {
    for (const { target, value } of settled) {
      if (!moves.has(value.storage) && usage.canComputeInPlace(target, value)) {
        moves.set(value.storage, target.storage);
      } else {
        lowering.copy(value, target);
      }
    }
  });
  return reuseProductMemory([...fused, ...copies].map((step) => relocate(step, moves)));
}

/** Builds a product that only its own epilogue reads in the memory of the epilogue's result. */
function reuseProductMemory(steps: readonly Step[]): Step[] {
  const readers = countStorages(steps.flatMap((step) => [...storagesOf(readsOf(step))]));
  return steps.map((step) => {
    const product = step.call?.outputs[0]?.storage;
    if (step.chain === undefined || product === undefined) {
      return step;
    }
    const read = storagesOf(readsOf(step));
    const result = step.chain.outputs.find(
      ({ view }) =>
        view.storage.dtype === product.dtype && coversStorage(view) && !read.has(view.storage),
    );
    const isPrivate = isTemporary(product) && readers.get(product) === 1;
    return result && isPrivate ? relocate(step, new Map([[product, result.view.storage]])) : step;
  });
}

function snapshot(lowering: GraphLowering, view: View): View {
  const copy = lowering.temporary({ shape: view.shape, dtype: view.storage.dtype });
  lowering.copy(view, copy);
  return copy;
}

function relocate(step: Step, moves: ReadonlyMap<Storage, Storage>): Step {
  return moveViews(step, (view) => ({ ...view, storage: moves.get(view.storage) ?? view.storage }));
}

/** When each storage is first written and last read. */
class Usage {
  private readonly firstWrites = new Map<Storage, { index: number; step: Step }>();
  private readonly lastReads = new Map<Storage, number>();

  constructor(steps: readonly Step[]) {
    for (const [index, step] of steps.entries()) {
      for (const storage of storagesOf(writesOf(step))) {
        this.firstWrites.set(storage, this.firstWrites.get(storage) ?? { index, step });
      }
      for (const { storage } of readsOf(step)) {
        this.lastReads.set(storage, index);
      }
    }
  }

  canComputeInPlace(target: View, value: View): boolean {
    const writer = this.firstWrites.get(value.storage);
    const fits =
      value.storage.dtype === target.storage.dtype &&
      value.storage.length === target.storage.length &&
      coversStorage(value) &&
      coversStorage(target);
    if (writer === undefined || !isTemporary(value.storage) || !fits) {
      return false;
    }
    const lastRead = this.lastReads.get(target.storage) ?? -1;
    if (lastRead !== writer.index) {
      return lastRead < writer.index;
    }
    // A chain may overwrite what it reads, but only element for element.
    const { call, chain } = writer.step;
    const written = chain?.outputs.find(({ view }) => view.storage === value.storage)?.view;
    const isTarget = (view: View): boolean => view.storage === target.storage;
    return (
      written !== undefined &&
      !call?.inputs.some(isTarget) &&
      chainInputs(chain)
        .filter(isTarget)
        .every((view) => sameView(view, { ...written, storage: target.storage }))
    );
  }
}
