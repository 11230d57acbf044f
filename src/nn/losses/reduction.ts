import * as z from "zod";
import { formatShape, type Shape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { divide, multiply } from "../../ops/arithmetic.js";
import type { Operand } from "../../ops/elementwise.js";
import { fill } from "../../ops/leaves.js";
import { cast, equal, notEqual, where } from "../../ops/logic.js";
import { mean, sum } from "../../ops/reductions.js";
import { broadcast, reshape } from "../../ops/shaping.js";

export const reductionOption = z.enum(["none", "sum", "meanByWeight", "meanByNonzeroWeightCount"]);

export type LossReduction = z.output<typeof reductionOption>;

export interface Weighting {
  /** One number, one for each row, or one for each term of the loss. */
  readonly weights?: Operand;
  /** Defaults to meanByNonzeroWeightCount. */
  readonly reduction?: LossReduction;
}

/** What a batch's terms were divided by. "rows" stands for any fixed multiple of their number. */
export type Divisor = Tensor | "rows" | "none";

export interface ReducedLoss {
  readonly loss: Tensor;
  /** Tells how the losses of a batch's parts make up the whole batch's. */
  readonly divisor: Divisor;
}

/** `op` names the loss in errors. */
export function reduceLoss(
  op: string,
  terms: Tensor,
  { weights, reduction = "meanByNonzeroWeightCount" }: Weighting,
): ReducedLoss {
  const spread = weights === undefined ? undefined : spreadWeights(op, weights, terms);
  const weighted = spread === undefined ? terms : multiply(terms, spread);
  if (reduction === "none") {
    return { loss: weighted, divisor: "none" };
  }
  if (reduction === "sum") {
    return { loss: sum(weighted), divisor: "none" };
  }
  if (spread === undefined) {
    return { loss: mean(terms), divisor: "rows" };
  }
  const divisor = sum(
    reduction === "meanByWeight" ? spread : cast(notEqual(spread, 0), terms.dtype),
  );
  // Dividing first and choosing afterwards would leave NaN in the gradient.
  const isEmpty = equal(divisor, 0);
  return { loss: where(isEmpty, 0, divide(sum(weighted), where(isEmpty, 1, divisor))), divisor };
}

/** Lines the weights up with the first axes, not the last: a list of weights is one per row. */
function spreadWeights(op: string, weights: Operand, { shape, dtype }: Tensor): Tensor {
  if (typeof weights === "number") {
    return fill(weights, shape, dtype);
  }
  if (!weights.shape.every((size, axis) => size === 1 || size === shape[axis])) {
    throw new ShapeError({
      op,
      expected: `weights for terms of shape ${formatShape(shape)}`,
      received: formatShape(weights.shape),
      hint: "Give one weight, one for each row, or one for each term of the loss.",
    });
  }
  const aligned: Shape = shape.map((_, axis) => weights.shape[axis] ?? 1);
  return broadcast(reshape(cast(weights, dtype), aligned), shape);
}
