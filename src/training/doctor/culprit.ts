// Follows a value that is not finite back to the op that made it from finite ones.

import type { Assignment } from "../../compiler/compile.js";
import type { Session, Sizes } from "../../engine/session.js";
import { nodesUnder, type Tensor } from "../../graph/tensor.js";
import { arithmeticOps } from "../../ops/arithmetic.js";
import { functionOps } from "../../ops/functions.js";
import { logicOps } from "../../ops/logic.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { firstNonFinite, LARGEST_SQUARABLE } from "../finite.js";
import { probe, type Reading } from "./probe.js";

const ELEMENTWISE_OPS = new Set([...arithmeticOps, ...functionOps, ...logicOps]);

export interface Culprit {
  readonly op: string;
  readonly layer: string;
  readonly backward: boolean;
  readonly value: number;
  /** The buffer that the value spoils, and the first spoilt element there. */
  readonly target: Tensor;
  readonly element: number;
}

interface Element {
  readonly tensor: Tensor;
  readonly index: number;
}

type Readings = ReadonlyMap<Tensor, Reading>;

/**
 * The earliest op whose NaN or infinity reaches one of the assignments. Walking back from the
 * results passes over values that do no harm, such as those in a branch that is not taken.
 */
export function findCulprit(
  assignments: readonly Assignment[],
  session: Session,
  sizes: Sizes,
): Culprit | undefined {
  const nodes = nodesUnder(assignments.map(({ value }) => value));
  const tensors = nodes.flatMap(({ outputs }) => outputs);
  const readings = probe(tensors, session, sizes);
  let earliest: { readonly id: number; readonly culprit: Culprit } | undefined;
  for (const { target, value } of assignments) {
    const element = firstNonFinite(valueAt(readings, value).values);
    if (element === -1) {
      continue;
    }
    const trail = trailFrom({ tensor: value, index: element }, readings);
    const { tensor, index } = itemAt(trail, -1);
    const { id, op, origin } = tensor.node;
    if (earliest === undefined || id < earliest.id) {
      // The sum of several outputs' losses belongs to no layer.
      const layer = origin.layer || (tensor.node.inputs.at(-1)?.node.origin.layer ?? "");
      const found = itemAt(valueAt(readings, tensor).values, index);
      const place = { op: op.name, layer, backward: origin.backward };
      earliest = { id, culprit: { ...place, value: found, target, element } };
    }
  }
  return earliest?.culprit;
}

/** The first op that gives a value too large to square. */
export function findOverflow(
  assignments: readonly Assignment[],
  session: Session,
  sizes: Sizes,
): Pick<Culprit, "op" | "layer" | "value"> | undefined {
  const nodes = nodesUnder(assignments.map(({ value }) => value));
  const computed = nodes.flatMap(({ outputs }) => outputs).filter((tensor) => !onlyReads(tensor));
  for (const [{ node }, { values }] of probe(computed, session, sizes)) {
    const value = Array.from(values).find((each) => Math.abs(each) > LARGEST_SQUARABLE);
    if (value !== undefined) {
      return { op: node.op.name, layer: node.origin.layer, value };
    }
  }
  return undefined;
}

/** Ends at the last op that computes: a buffer, or a view of one, is nobody's doing. */
function trailFrom(start: Element, readings: Readings): Element[] {
  const trail = [start];
  for (let next = badInput(start, readings); next !== undefined; next = badInput(next, readings)) {
    trail.push(next);
  }
  while (trail.length > 1 && onlyReads(itemAt(trail, -1).tensor)) {
    trail.pop();
  }
  return trail;
}

function onlyReads({ node }: Tensor): boolean {
  return node.inputs.length === 0 || ["slice", "reshape", "broadcast"].includes(node.op.name);
}

/** An element that is not finite, among those that this one was computed from. */
function badInput({ tensor, index }: Element, readings: Readings): Element | undefined {
  const { op, inputs } = tensor.node;
  const { shape } = valueAt(readings, tensor);
  const sources = inputs.map((input) => {
    const reading = valueAt(readings, input);
    const source = ELEMENTWISE_OPS.has(op)
      ? broadcastIndex(index, shape, reading.shape)
      : firstNonFinite(reading.values);
    return { tensor: input, index: source, value: reading.values[source] ?? 0 };
  });
  const used = op.name === "where" ? [itemAt(sources, itemAt(sources, 0).value ? 1 : 2)] : sources;
  const bad = used.filter(({ value }) => !Number.isFinite(value));
  return bad.sort((left, right) => left.tensor.node.id - right.tensor.node.id)[0];
}

/** The index in an operand that broadcasting pairs with this index in the result. */
function broadcastIndex(
  index: number,
  result: readonly number[],
  operand: readonly number[],
): number {
  let rest = index;
  let stride = 1;
  let paired = 0;
  for (let axis = -1; axis >= -operand.length; axis--) {
    const [resultSize, operandSize] = [itemAt(result, axis), itemAt(operand, axis)];
    paired += ((rest % resultSize) % operandSize) * stride;
    stride *= operandSize;
    rest = Math.floor(rest / resultSize);
  }
  return paired;
}
