// A graph of Lathe's ops as ONNX nodes.

import { sameShape } from "../../graph/shape.js";
import { damagedGraph, type Weights } from "../../graph/stored.js";
import { type Node, nodesUnder, type Tensor } from "../../graph/tensor.js";
import { leafOf } from "../../ops/leaves.js";
import { quote } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { arrayRules } from "./array-rules.js";
import type { OnnxBuilder, Value } from "./builder.js";
import { elementRules } from "./element-rules.js";
import type { OpRule } from "./op-rule.js";
import { recurrentRule } from "./recurrent-rule.js";
import { windowRules } from "./window-rules.js";

const OP_RULES = new Map<string, OpRule>(
  Object.entries({ ...elementRules, ...arrayRules, ...windowRules, recurrent: recurrentRule }),
);

export interface Network {
  readonly outputs: ReadonlyMap<string, Tensor>;
  readonly weights: Weights;
}

/** What the caller supplies, by name. */
export function placeholdersOf({ outputs }: Network): Map<string, Tensor> {
  const found = new Map<string, Tensor>();
  for (const tensor of nodesUnder([...outputs.values()]).flatMap((node) => node.outputs)) {
    const leaf = leafOf(tensor);
    if (leaf?.isVariable === false) {
      found.set(leaf.name, tensor);
    }
  }
  return found;
}

function describe({ op, origin }: Node): string {
  return `the op ${op.name}${origin.layer === "" ? "" : ` in the layer ${quote(origin.layer)}`}`;
}

function addWeight(onnx: OnnxBuilder, weights: Weights, name: string, { shape }: Tensor): Value {
  const weight = weights.get(name);
  if (weight === undefined || !sameShape(weight.shape, shape)) {
    throw damagedGraph(`the weight ${quote(name)} is missing, or of another shape`);
  }
  return onnx.array("float32", weight, name);
}

/** `feeds` holds a value for each placeholder. Gives the outputs by name. */
export function addNetwork(
  onnx: OnnxBuilder,
  { outputs, weights }: Network,
  feeds: ReadonlyMap<string, Value>,
): Map<string, Value> {
  const values = new Map<Tensor, Value>();
  const written = (tensor: Tensor): Value =>
    values.get(tensor) ?? onnx.refuse(describe(tensor.node), tensor.dtype);
  const write = (node: Node): Value[] => {
    const first = itemAt(node.outputs, 0);
    const leaf = leafOf(first);
    if (leaf === undefined) {
      const inputs = node.inputs.map(written);
      return [OP_RULES.get(node.op.name)?.(onnx, inputs, node) ?? []].flat();
    }
    return [
      leaf.isVariable ? addWeight(onnx, weights, leaf.name, first) : valueAt(feeds, leaf.name),
    ];
  };
  for (const node of nodesUnder([...outputs.values()])) {
    for (const [index, value] of write(node).entries()) {
      const tensor = itemAt(node.outputs, index);
      values.set(tensor, onnx.cast(value, tensor.dtype));
    }
  }
  return new Map([...outputs].map(([name, tensor]) => [name, written(tensor)]));
}

/** With the graph's own inputs and outputs. */
export function addBareNetwork(onnx: OnnxBuilder, network: Network): void {
  const feeds = new Map<string, Value>();
  for (const [name, { dtype, shape }] of placeholdersOf(network)) {
    feeds.set(name, onnx.input(name, dtype, shape));
  }
  for (const [name, value] of addNetwork(onnx, network, feeds)) {
    onnx.output(name, value, valueAt(network.outputs, name).shape);
  }
}
