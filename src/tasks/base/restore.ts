// A base's graph, in which each layer reads the results of the layers before it.

import { type Replacement, rewriteGraph } from "../../graph/rewrite.js";
import { restoreWithLayers } from "../../graph/stored.js";
import { apply, type Node, nodesUnder, type Tensor } from "../../graph/tensor.js";
import { ops } from "../../ops/index.js";
import { itemAt } from "../../support/lists.js";

export type Restored = ReturnType<typeof restoreWithLayers>;

/**
 * `maxPool` puts off a ReLU or a bias, and so reaches into the layer before it. That is undone
 * here, or an edit of that layer would be bypassed.
 */
export function restoreBase(stored: unknown): Restored {
  const { outputs, layers } = restoreWithLayers(stored, ops);
  const tensors = [...outputs.values(), ...layers.values()];
  const results = new Set(layers.values());
  const nodes = nodesUnder(tensors);
  const pooled = new Map<Tensor, { readonly pool: Node; readonly source: Tensor }>();
  const replacements = new Map<Tensor, Replacement>();
  for (const node of nodes.filter(({ inputs }) => inputs.length > 0)) {
    const [first, result] = [itemAt(node.inputs, 0), itemAt(node.outputs, 0)];
    if (node.op.name === "maxPool") {
      pooled.set(result, { pool: node, source: first });
    }
    const earlier = results.has(first) ? undefined : pooled.get(first);
    const source = earlier && nodes.find((other) => isSameStep(other, node, earlier.source));
    if (earlier && source && source.id < earlier.pool.id) {
      const { pool } = earlier;
      const whole = itemAt(source.outputs, 0);
      pooled.set(result, { pool, source: whole });
      replacements.set(result, (copyOf) => apply(pool.op, [copyOf(whole)], pool.options));
    }
  }
  const copies = rewriteGraph(tensors, replacements);
  const copied = (named: ReadonlyMap<string, Tensor>): Map<string, Tensor> =>
    new Map([...named].map(([name, tensor]) => [name, itemAt(copies, tensors.indexOf(tensor))]));
  return { outputs: copied(outputs), layers: copied(layers) };
}

function isSameStep({ op, inputs }: Node, step: Node, source: Tensor): boolean {
  const isPutOff = op === step.op && ["relu", "add"].includes(op.name);
  return isPutOff && inputs[0] === source && inputs[1] === step.inputs[1];
}
