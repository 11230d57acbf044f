// A graph within a node: a branch, or a part of a loop.

import * as z from "zod";
import { UserError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import { defineOp } from "./op.js";
import { checkShape, type TensorType } from "./shape.js";
import { apply, Node, nodesUnder, Tensor } from "./tensor.js";

/** A function of its parameters alone. An op keeps its blocks under the option `blocks`. */
export interface Block {
  /** The graph under the results ends at these, whatever they were computed from. */
  readonly parameters: readonly Tensor[];
  readonly results: readonly Tensor[];
}

const tensors = z.array(z.instanceof(Tensor)).readonly();
export const blockSchema: z.ZodType<Block> = z.object({
  parameters: tensors.describe("The tensors that stand for the block's inputs."),
  results: tensors.describe("The tensors that it gives."),
});

// Not in the registry: a stored block lists the types of its parameters itself.
const parameterOp = defineOp<TensorType>({
  name: "parameter",
  description: "A value that a block receives.",
  options: z.custom<TensorType>(),
  arity: 0,
  infer(_, type) {
    checkShape("parameter", type.shape);
    return [type];
  },
  lower() {
    throw new UserError({
      code: "escaped-tensor",
      message: "a tensor from inside a loop is used outside it",
      hint: "Return it from the loop's body, and use the loop's result.",
    });
  },
});

export function blockParameter({ shape, dtype }: TensorType): Tensor {
  return apply(parameterOp, [], { shape, dtype });
}

function blocksOf({ options }: Node): readonly Block[] {
  return (options as { blocks?: readonly Block[] } | undefined)?.blocks ?? [];
}

export function nodesOfBlock({ parameters, results }: Block): Node[] {
  const known = new Set(parameters);
  return nodesUnder(results, (tensor) => known.has(tensor));
}

/** The nodes, and those in their blocks at any depth. */
export function withNestedNodes(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node) => [node, ...withNestedNodes(blocksOf(node).flatMap(nodesOfBlock))]);
}

/** Each parameter of the block with the item in its position. */
export function bindParameters<Item>(block: Block, items: readonly Item[]): Map<Tensor, Item> {
  return new Map(block.parameters.map((parameter, index) => [parameter, itemAt(items, index)]));
}

/** Builds the block's graph anew, on other tensors of its parameters' types. */
export function callBlock(block: Block, operands: readonly Tensor[]): Tensor[] {
  const copies = bindParameters(block, operands);
  for (const { op, inputs, options, outputs } of nodesOfBlock(block)) {
    const copiedInputs = inputs.map((input) => valueAt(copies, input));
    for (const output of new Node(op, copiedInputs, options).outputs) {
      copies.set(itemAt(outputs, output.index), output);
    }
  }
  return block.results.map((result) => valueAt(copies, result));
}
