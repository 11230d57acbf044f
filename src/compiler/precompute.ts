// In prediction the weights never change, so what depends on them alone is computed once.

import { withNestedNodes } from "../graph/block.js";
import { type Replacement, rewriteGraph } from "../graph/rewrite.js";
import { isFixed } from "../graph/shape.js";
import { type Node, nodesUnder, type Tensor } from "../graph/tensor.js";
import { borrow, leafOf, type StridedArray } from "../ops/leaves.js";
import { itemAt, valueAt } from "../support/lists.js";
import { evaluate } from "./evaluate.js";

/** Each variable's values, by its name. */
export type WeightValues = ReadonlyMap<string, Float32Array>;

const CONSTANT_LEAVES = ["variable", "fill", "constant"];

/** The tensors that are the same for every batch. `nodes` come in order of evaluation. */
export function constantsAmong(nodes: readonly Node[]): Set<Tensor> {
  const constants = new Set<Tensor>();
  for (const node of nodes) {
    const { op, inputs, outputs } = node;
    const hasConstantSources =
      inputs.length === 0
        ? CONSTANT_LEAVES.includes(op.name)
        : inputs.every((input) => constants.has(input));
    // A block may read the batch's size, which its node's inputs do not show.
    const hasBlocks = withNestedNodes([node]).length > 1;
    if (hasConstantSources && !hasBlocks && outputs.every(({ shape }) => isFixed(shape))) {
      for (const output of outputs) {
        constants.add(output);
      }
    }
  }
  return constants;
}

export function evaluateConstants(
  tensors: readonly Tensor[],
  weights: WeightValues,
): StridedArray[] {
  if (tensors.length === 0) {
    return [];
  }
  const supplied = new Map<Tensor, Replacement>();
  for (const tensor of nodesUnder(tensors).flatMap(({ outputs }) => outputs)) {
    const { shape, dtype } = tensor;
    const leaf = leafOf(tensor);
    if (leaf !== undefined && isFixed(shape)) {
      supplied.set(tensor, () => borrow({ data: valueAt(weights, leaf.name), dtype, shape }));
    }
  }
  return evaluate(rewriteGraph(tensors, supplied));
}

/** Replaces each computed constant that the rest of the graph reads by its values. */
export function precompute(outputs: readonly Tensor[], weights: WeightValues): readonly Tensor[] {
  const nodes = nodesUnder(outputs);
  const constants = constantsAmong(nodes);
  const varying = nodes.filter((node) => !node.outputs.some((output) => constants.has(output)));
  const read = new Set(varying.flatMap(({ inputs }) => inputs));
  const computed = [...read].filter((input) => constants.has(input) && input.node.op.arity !== 0);
  const values = evaluateConstants(computed, weights);
  return rewriteGraph(
    outputs,
    new Map(computed.map((tensor, index) => [tensor, () => borrow(itemAt(values, index))])),
  );
}
