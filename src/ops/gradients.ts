import { isFloat } from "../engine/dtype.js";
import { backpropagate, type GradientAlgebra } from "../graph/autodiff.js";
import { elementCount, formatShape, ShapeError } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { range } from "../support/lists.js";
import { add } from "./arithmetic.js";
import { fill, zerosLike } from "./leaves.js";
import { cast } from "./logic.js";
import { sum } from "./reductions.js";
import { reshape } from "./shaping.js";

const algebra: GradientAlgebra = {
  add,
  conform(gradient, { shape, dtype }) {
    const added = gradient.shape.length - shape.length;
    const axes = range(gradient.shape.length).filter(
      (axis) => gradient.shape[axis] !== (shape[axis - added] ?? 1),
    );
    return cast(reshape(axes.length === 0 ? gradient : sum(gradient, { axes }), shape), dtype);
  },
};

/** The gradient of a scalar by each source. It is zero for one that the scalar does not use. */
export function gradients(scalar: Tensor, sources: readonly Tensor[]): Tensor[] {
  if (elementCount(scalar.shape) !== 1 || !isFloat(scalar.dtype)) {
    throw new ShapeError({
      op: "gradients",
      expected: "one float",
      received: `${scalar.dtype} ${formatShape(scalar.shape)}`,
      hint: "Take its sum or mean first.",
    });
  }
  const seeds = new Map([[scalar, fill(1, scalar.shape, scalar.dtype)]]);
  const found = backpropagate(seeds, sources, algebra);
  return sources.map((source, index) => found[index] ?? zerosLike(source));
}
