import { isFloat } from "../engine/dtype.js";
import {
  broadcastShapes,
  formatShape,
  formatShapes,
  resolveAxes,
  ShapeError,
} from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { abs, divide, maximum, minimum, multiply, subtract } from "../ops/arithmetic.js";
import { eigh } from "../ops/eigh.js";
import { borrow } from "../ops/leaves.js";
import { cast, equal, less, lessEqual, where } from "../ops/logic.js";
import { matmul } from "../ops/matmul.js";
import { max, type ReduceOptions, sum } from "../ops/reductions.js";
import { broadcast, swapAxes } from "../ops/shaping.js";
import { UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { compute, computeAll } from "./compute.js";
import { type ArrayOperand, toCommonType, toFloat } from "./operands.js";
import { ArrayReductions, norm1, norm2 } from "./reductions.js";
import type { Axes } from "./views.js";

export interface Eigenpairs<Values> {
  readonly values: Values;
  readonly vectors: Values;
}

type Measure = (x: Tensor, y: Tensor, options: ReduceOptions) => Tensor;

/** As a share of a matrix's largest magnitude. Well above float32's rounding in a product. */
const ALLOWED_ASYMMETRY = 1e-4;

const euclidean: Measure = (x, y, options) => norm2(subtract(x, y), options);
const manhattan: Measure = (x, y, options) => norm1(subtract(x, y), options);

const cosine: Measure = (x, y, options) => {
  const lengths = multiply(norm2(x, options), norm2(y, options));
  const ratio = divide(sum(multiply(x, y), options), lengths);
  // Rounding can carry the ratio just past ±1.
  return where(equal(lengths, 0), 0, minimum(maximum(ratio, -1), 1));
};

const cosineDistance: Measure = (x, y, options) => subtract(1, cosine(x, y, options));

const jaccard: Measure = (x, y, options) => {
  const union = sum(maximum(x, y), options);
  return where(equal(union, 0), 0, subtract(1, divide(sum(minimum(x, y), options), union)));
};

function numberOf(scalar: Tensor): number {
  return Number(compute(scalar).data[0]);
}

/** Multiplies in float64, which is exact while no sum of magnitudes reaches 2^53. */
function exactProduct(left: Tensor, right: Tensor): Tensor {
  const [x, y] = [toFloat(left), toFloat(right)];
  const reach = matmul(abs(x), abs(y));
  if (numberOf(sum(lessEqual(2 ** 53, reach))) > 0) {
    throw new UserError({
      code: "inexact-product",
      message: `matmul: the sums of integers ${formatShapes([x, y])} can reach 2^53, so would be rounded`,
      hint: 'Use astype("float64") if rounding is acceptable.',
    });
  }
  return cast(matmul(x, y), "int64");
}

function checkSymmetric(matrices: Tensor): void {
  const axes = [-2, -1];
  const asymmetry = max(abs(subtract(matrices, swapAxes(matrices, -1, -2))), { axes });
  const allowed = multiply(max(abs(matrices), { axes }), ALLOWED_ASYMMETRY);
  if (numberOf(sum(less(allowed, asymmetry))) > 0) {
    throw new ShapeError({
      op: "eigh",
      expected: "symmetric matrices",
      received: `${formatShape(matrices.shape)} with one that differs from its transpose`,
      hint: "For the symmetric part, use a.add(a.swapAxes(-1, -2)).div(2).",
    });
  }
}

/** The products, distances and decompositions of an NDArray. */
export abstract class ArrayLinearAlgebra extends ArrayReductions {
  /**
   * The matrix product over the last two axes; the leading axes broadcast. A vector on the left is
   * a row, and one on the right a column. Integers give an exact int64, or are refused.
   */
  matmul(other: ArrayOperand): this {
    const operands = toCommonType("matmul", [this, other]);
    const [left, right] = [itemAt(operands, 0), itemAt(operands, 1)];
    return this.wrap(compute((isFloat(left.dtype) ? matmul : exactProduct)(left, right)));
  }

  /** Rising eigenvalues, and unit eigenvectors as columns, of each symmetric matrix. */
  eigh(): Eigenpairs<this> {
    const matrices = toFloat(borrow(this));
    const { values, vectors } = eigh(matrices);
    if (this.size > 0) {
      checkSymmetric(matrices);
    }
    const results = computeAll([values, vectors]);
    return { values: this.wrap(itemAt(results, 0)), vectors: this.wrap(itemAt(results, 1)) };
  }

  euclideanDistance(other: ArrayOperand, axes?: Axes): this {
    return this.measure("euclideanDistance", euclidean, other, axes);
  }

  manhattanDistance(other: ArrayOperand, axes?: Axes): this {
    return this.measure("manhattanDistance", manhattan, other, axes);
  }

  /** 0 if either vector is all zeros. */
  cosineSimilarity(other: ArrayOperand, axes?: Axes): this {
    return this.measure("cosineSimilarity", cosine, other, axes);
  }

  /** 1 minus the cosine similarity. */
  cosineDistance(other: ArrayOperand, axes?: Axes): this {
    return this.measure("cosineDistance", cosineDistance, other, axes);
  }

  /** 1 − Σ min / Σ max, which for bools is the distance of two sets. 0 if both are all zeros. */
  jaccardDistance(other: ArrayOperand, axes?: Axes): this {
    return this.measure("jaccardDistance", jaccard, other, axes);
  }

  private measure(op: string, apply: Measure, other: ArrayOperand, axes: Axes | undefined): this {
    const operands = toCommonType(op, [this, other]);
    const shape = broadcastShapes(op, operands);
    const along = axes === undefined ? undefined : resolveAxes(op, [axes].flat(), shape);
    const spread = operands.map((operand) => broadcast(toFloat(operand), shape));
    return this.wrap(compute(apply(itemAt(spread, 0), itemAt(spread, 1), { axes: along })));
  }
}
