// Turning a user's functions into blocks, and differentiating a block.

import { type Block, bindParameters, blockParameter, callBlock } from "../graph/block.js";
import type { Lowering } from "../graph/op.js";
import { formatShape, ShapeError, sameShape, type TensorType } from "../graph/shape.js";
import { expectTensors, nodesUnder, type Tensor } from "../graph/tensor.js";
import type { View } from "../graph/view.js";
import { itemAt, range } from "../support/lists.js";
import { pullBack } from "./gradients.js";
import { leafOf } from "./leaves.js";
import { permute } from "./shaping.js";

type Trace = (...parameters: Tensor[]) => Tensor | readonly Tensor[];

/** Calls each function once. The blocks' parameters are the declared ones, then the captured. */
export function traceBlocks(
  op: string,
  declared: readonly TensorType[],
  functions: readonly Trace[],
): { blocks: Block[]; captured: Tensor[] } {
  if (!functions.every((trace) => typeof trace === "function")) {
    const hint = "Wrap each in a function, as in () => ops.negate(x).";
    throw new ShapeError({ op, expected: "two functions", received: "something else", hint });
  }
  const firstInnerId = blockParameter({ shape: [], dtype: "bool" }).node.id;
  const own = declared.map(blockParameter);
  const results = functions.map((trace) => expectTensors(op, [trace(...own)].flat()));

  // Placeholders and variables stay outside, where callers look for them.
  const isOuter = (tensor: Tensor): boolean =>
    tensor.node.id < firstInnerId || leafOf(tensor) !== undefined;
  const used = nodesUnder(results.flat(), isOuter).flatMap(({ inputs }) => inputs);
  const captured = [...new Set([...used, ...results.flat()].filter(isOuter))];
  const parameters = [...own, ...captured];
  return { blocks: results.map((list) => ({ parameters, results: list })), captured };
}

function formatTypes(types: readonly TensorType[]): string {
  return types.map(({ dtype, shape }) => `${dtype} ${formatShape(shape)}`).join(", ") || "nothing";
}

export function expectTypes(
  op: string,
  role: string,
  wanted: readonly TensorType[],
  given: readonly TensorType[],
): void {
  const fits = ({ shape, dtype }: TensorType, index: number): boolean =>
    dtype === given[index]?.dtype && sameShape(shape, itemAt(given, index).shape);
  if (wanted.length !== given.length || !wanted.every(fits)) {
    throw new ShapeError({
      op,
      expected: `${role} to be ${formatTypes(wanted)}`,
      received: formatTypes(given),
      hint: "Make the types and shapes agree, with cast, reshape or broadcast.",
    });
  }
}

export function lowerBlock(lowering: Lowering, block: Block, operands: readonly View[]): View[] {
  return lowering.inline(block.results, bindParameters(block, operands));
}

/** Recomputes a block on `operands`, and gives its gradients by those at the `wanted` positions. */
export function blockGradients(
  block: Block,
  operands: readonly Tensor[],
  seeds: readonly (Tensor | undefined)[],
  wanted: readonly number[],
): Tensor[] {
  // An alias keeps apart operands that are equal, or computed from one another.
  const aliases = operands.map((operand) => permute(operand, range(operand.shape.length)));
  const sources = wanted.map((position) => itemAt(aliases, position));
  return pullBack(callBlock(block, aliases), seeds, sources);
}
