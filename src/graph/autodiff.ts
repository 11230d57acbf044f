import { isFloat } from "../engine/dtype.js";
import { type Node, nodesUnder, type Tensor, withOrigin } from "./tensor.js";

/** The ops that differentiation itself needs, which are defined on top of this folder. */
export interface GradientAlgebra {
  add(left: Tensor, right: Tensor): Tensor;
  /** Sums over broadcast axes and converts, so that a gradient has the type of its tensor. */
  conform(gradient: Tensor, tensor: Tensor): Tensor;
}

/**
 * Reverse-mode differentiation. `seeds` holds the gradient by each result. Gives the gradient by
 * each source, or undefined for one that no result depends on.
 */
export function backpropagate(
  seeds: ReadonlyMap<Tensor, Tensor>,
  sources: readonly Tensor[],
  algebra: GradientAlgebra,
): (Tensor | undefined)[] {
  const nodes = nodesUnder([...seeds.keys()]);
  const varying = tensorsVaryingWith(sources, nodes);
  const totals = new Map(seeds);
  for (const node of nodes.toReversed()) {
    const { op, inputs, outputs, options } = node;
    const gradients = outputs.map((output) => totals.get(output));
    const upstream = gradients.find((gradient) => gradient !== undefined);
    if (upstream === undefined || !inputs.some((input) => varying.has(input))) {
      continue;
    }
    withOrigin({ layer: node.origin.layer, backward: true }, () => {
      const wanted = inputs.map((input) => varying.has(input));
      const parts = op.gradient?.({ inputs, outputs, upstream, gradients, wanted, options }) ?? [];
      for (const [index, input] of inputs.entries()) {
        const part = parts[index];
        if (part !== undefined && varying.has(input)) {
          const conformed = algebra.conform(part, input);
          const total = totals.get(input);
          totals.set(input, total === undefined ? conformed : algebra.add(total, conformed));
        }
      }
    });
  }
  return sources.map((source) => totals.get(source));
}

function tensorsVaryingWith(sources: readonly Tensor[], nodes: readonly Node[]): Set<Tensor> {
  const varying = new Set(sources);
  for (const node of nodes) {
    if (node.inputs.some((input) => varying.has(input))) {
      for (const output of node.outputs.filter(({ dtype }) => isFloat(dtype))) {
        varying.add(output);
      }
    }
  }
  return varying;
}
