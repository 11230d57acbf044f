import { itemAt, valueAt } from "../support/lists.js";
import { Node, nodesUnder, type Tensor, withOrigin } from "./tensor.js";

/** Builds a tensor's stand-in. `copyOf` gives the new graph's version of any earlier tensor. */
export type Replacement = (copyOf: (tensor: Tensor) => Tensor) => Tensor;

/** A copy of a graph with some tensors replaced. Each node keeps its origin and its turn. */
export function rewriteGraph(
  outputs: readonly Tensor[],
  replacements: ReadonlyMap<Tensor, Replacement>,
): readonly Tensor[] {
  if (replacements.size === 0) {
    return outputs;
  }
  const copies = new Map<Tensor, Tensor>();
  const copyOf = (tensor: Tensor): Tensor => valueAt(copies, tensor);
  for (const node of nodesUnder(outputs)) {
    withOrigin(node.origin, () => {
      const copy = new Node(node.op, node.inputs.map(copyOf), node.options);
      for (const output of node.outputs) {
        const replacement = replacements.get(output)?.(copyOf);
        copies.set(output, replacement ?? itemAt(copy.outputs, output.index));
      }
    });
  }
  return outputs.map(copyOf);
}
