import { isFloat } from "../engine/dtype.js";
import { backpropagate, type GradientAlgebra } from "../graph/autodiff.js";
import { elementCount, formatShape, ShapeError } from "../graph/shape.js";
import { expectTensors, type Tensor } from "../graph/tensor.js";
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
  expectTensors("gradients", [scalar]);
  if (elementCount(scalar.shape) !== 1 || !isFloat(scalar.dtype)) {
    throw new ShapeError({
      op: "gradients",
      expected: "one float",
      received: `${scalar.dtype} ${formatShape(scalar.shape)}`,
      hint: "Take its sum or mean first.",
    });
  }
  for (const { dtype } of expectTensors("gradients", sources)) {
    if (!isFloat(dtype)) {
      const hint = "Whole numbers have no gradient: use a float type.";
      throw new ShapeError({ op: "gradients", expected: "float sources", received: dtype, hint });
    }
  }
  return pullBack([scalar], [fill(1, scalar.shape, scalar.dtype)], sources);
}

/** The gradient by each source, given that by each result. */
export function pullBack(
  results: readonly Tensor[],
  byResults: readonly (Tensor | undefined)[],
  sources: readonly Tensor[],
): Tensor[] {
  const seeds = new Map<Tensor, Tensor>();
  for (const [index, result] of results.entries()) {
    const [seed, earlier] = [byResults[index], seeds.get(result)];
    if (seed !== undefined) {
      seeds.set(result, earlier === undefined ? seed : add(earlier, seed));
    }
  }
  const found = backpropagate(seeds, sources, algebra);
  return sources.map((source, index) => found[index] ?? zerosLike(source));
}
