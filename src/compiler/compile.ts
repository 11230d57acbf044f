import type { Program } from "../engine/program.js";
import type { Sizes } from "../engine/session.js";
import { formatShape, ShapeError, sameShape } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import type { View } from "../graph/view.js";
import { itemAt } from "../support/lists.js";
import { finishEntry } from "./assign.js";
import { emitProgram } from "./emit.js";
import { GraphLowering } from "./lower.js";
import type { Step } from "./step.js";

export interface Assignment {
  /** A placeholder, a variable or borrowed memory. */
  readonly target: Tensor;
  /** Converted to the target's type. */
  readonly value: Tensor;
}

export interface CompiledProgram extends Program {
  /** What each instruction was made from, in the same order as `entries`. */
  readonly steps: ReadonlyMap<string, readonly Step[]>;
}

/**
 * An entry computes all its values from the targets' old contents, and then writes them. Within
 * one entry, a target must not share memory with any other buffer. `limits` holds the largest value
 * of each symbol.
 */
export function compile(
  entries: Readonly<Record<string, readonly Assignment[]>>,
  limits: Sizes = {},
): CompiledProgram {
  const lowering = new GraphLowering();
  const steps = new Map<string, Step[]>();
  for (const [name, assignments] of Object.entries(entries)) {
    steps.set(name, lowerEntry(lowering, assignments));
  }
  return { ...emitProgram(steps, limits), steps };
}

function lowerEntry(lowering: GraphLowering, assignments: readonly Assignment[]): Step[] {
  for (const { target, value } of assignments) {
    if (!sameShape(target.shape, value.shape)) {
      const [expected, received] = [formatShape(target.shape), formatShape(value.shape)];
      throw new ShapeError({ op: "assign", expected, received });
    }
  }
  const tensors = assignments.flatMap(({ target, value }) => [target, value]);
  const views: View[] = [];
  const steps = lowering.collect(() => views.push(...lowering.inline(tensors, new Map())));
  const placed = assignments.map((_, index) => ({
    target: itemAt(views, 2 * index),
    value: itemAt(views, 2 * index + 1),
  }));
  return finishEntry(lowering, steps, placed);
}
