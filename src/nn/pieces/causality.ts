// Finds out from a graph alone whether it gives the same results when a series comes in pieces.

import { LENGTHS } from "../../graph/series.js";
import { type Node, nodesUnder, type Tensor } from "../../graph/tensor.js";
import { arithmeticOps } from "../../ops/arithmetic.js";
import { functionOps } from "../../ops/functions.js";
import { leafOf } from "../../ops/leaves.js";
import { logicOps } from "../../ops/logic.js";
import type { Recurrence } from "../../ops/recurrence-shapes.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { worksAlongTime } from "../step-mixing.js";
import { dependsOnTime } from "../steps.js";

/**
 * What a tensor follows from. `constant`: no step. `step`: each element from its own step and,
 * through recurrent state, the earlier ones. `soFar`: the series up to the piece's end. `position`
 * and `length`: counts within the piece, which are not those within the series.
 */
type Source = "constant" | "step" | "soFar" | "position" | "length";

const ELEMENTWISE_OPS = new Set([...arithmeticOps, ...functionOps, ...logicOps]);
const VIEW_OPS = new Set(["reshape", "permute", "broadcast"]);

export function recursAlongTime({ op, inputs }: Node): boolean {
  return op.name === "recurrent" && dependsOnTime(itemAt(inputs, 0).shape.slice(1));
}

/** The name of the first layer that needs a whole series, if one does. Those in `carrying` do not. */
export function layerNeedingWholeSeries(
  results: readonly Tensor[],
  carrying: readonly string[] = [],
): string | undefined {
  const sources = new Map<Tensor, Source>();
  for (const node of nodesUnder(results)) {
    const given = node.inputs.map((input) => valueAt(sources, input));
    const found = node.inputs.length === 0 ? sourceOfLeaf(node) : sourceOf(node, given);
    const source = found ?? (carrying.includes(node.origin.layer) ? "step" : undefined);
    if (source === undefined) {
      return node.origin.layer;
    }
    for (const output of node.outputs) {
      sources.set(output, recursAlongTime(node) && output.index === 1 ? "soFar" : source);
    }
  }
  return undefined;
}

function sourceOfLeaf({ op, options, outputs }: Node): Source {
  const leaf = itemAt(outputs, 0);
  if (leafOf(leaf)?.name === LENGTHS) {
    return "length";
  }
  if (op.name === "size") {
    return dependsOnTime([(options as { size: string }).size]) ? "position" : "constant";
  }
  return leafOf(leaf) && dependsOnTime(leaf.shape) ? "step" : "constant";
}

function sourceOf(node: Node, given: readonly Source[]): Source | undefined {
  const has = (source: Source): boolean => given.includes(source);
  const hasTime = node.outputs.some(({ shape }) => dependsOnTime(shape));
  if (recursAlongTime(node)) {
    const startsEmpty = itemAt(node.inputs, 2).node.op.name === "fill";
    return startsEmpty && !(node.options as Recurrence).reverse ? "step" : undefined;
  }
  if (has("position") || has("length")) {
    return sourceWithCounts(node, given);
  }
  if (has("soFar")) {
    return hasTime || has("step") ? undefined : "soFar";
  }
  if (has("step")) {
    return staysWithinSteps(node) ? "step" : undefined;
  }
  return worksAlongTime(node) ? "position" : "constant";
}

/** Counts may mask the padding, and find the last step. */
function sourceWithCounts({ op, outputs }: Node, given: readonly Source[]): Source | undefined {
  const operands = `${op.name}(${given.join()})`;
  if (operands === "less(position,length)") {
    return "step";
  }
  if (operands === "gather(step,length)" && !dependsOnTime(itemAt(outputs, 0).shape)) {
    return "soFar";
  }
  if (given.includes("step") || given.includes("soFar")) {
    return undefined;
  }
  return given.includes("length") ? "length" : "position";
}

/** A window, such as a convolution's, names no axis. So its steps must lie along the first. */
function staysWithinSteps(node: Node): boolean {
  const { op, inputs, options } = node;
  const { axis, axes } = options as { axis?: number; axes?: number[] };
  const isKnown =
    ELEMENTWISE_OPS.has(op) ||
    VIEW_OPS.has(op.name) ||
    ["matmul", "softmax", "logSoftmax"].includes(op.name) ||
    (axis ?? axes) !== undefined;
  const hasStepsAsRows = inputs.every(({ shape }) => !dependsOnTime(shape.slice(1)));
  return (isKnown || hasStepsAsRows) && !worksAlongTime(node);
}
