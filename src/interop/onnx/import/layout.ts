// ONNX puts channels first, and Lathe's kernels last. A value remembers its channels-last form, so
// that a chain of image operators turns its axes only at the two ends.

import type { Tensor } from "../../../graph/tensor.js";
import { permute, reshape } from "../../../ops/shaping.js";
import { range } from "../../../support/lists.js";

const lastForms = new WeakMap<Tensor, Tensor>();

/** Undefined unless the value was computed with its channels last. */
export function heldChannelsLast(x: Tensor): Tensor | undefined {
  return lastForms.get(x);
}

/** A value of a lower rank first gains leading axes, as in broadcasting. */
export function channelsLast(x: Tensor, rank = x.shape.length): Tensor {
  if (x.shape.length === 0 || rank <= 2) {
    return x;
  }
  const full = reshape(x, [...range(rank - x.shape.length).map(() => 1), ...x.shape]);
  return lastForms.get(full) ?? permute(full, [0, ...range(rank).slice(2), 1]);
}

export function channelsFirst(x: Tensor): Tensor {
  const rank = x.shape.length;
  if (rank <= 2) {
    return x;
  }
  const turned = permute(x, [0, rank - 1, ...range(rank).slice(1, -1)]);
  lastForms.set(turned, x);
  return turned;
}

/** Applies a rule that broadcasts its operands, with channels last if any of them is held so. */
export function inHeldLayout(
  operands: readonly Tensor[],
  rule: (...operands: Tensor[]) => Tensor,
): Tensor {
  const rank = Math.max(...operands.map(({ shape }) => shape.length));
  if (!operands.some((operand) => operand.shape.length === rank && lastForms.has(operand))) {
    return rule(...operands);
  }
  return channelsFirst(rule(...operands.map((operand) => channelsLast(operand, rank))));
}
