// How attention learns where a step stands. Neither way limits a series' length.

import type { Tensor } from "../graph/tensor.js";
import { add, multiply, subtract } from "../ops/arithmetic.js";
import { countUp } from "../ops/cumsum.js";
import { cos, sin } from "../ops/functions.js";
import { constant } from "../ops/leaves.js";
import { cast } from "../ops/logic.js";
import { expandDims } from "../ops/shaping.js";
import { concat, slice } from "../ops/slicing.js";
import { itemAt, range } from "../support/lists.js";
import { featureCount } from "./layer.js";

const LONGEST_PERIOD = 10_000;

/** Each is [time, pairs], for `x` of […, time, features]. */
function waves(x: Tensor, pairs: number): { readonly sines: Tensor; readonly cosines: Tensor } {
  const rates = range(pairs).map((pair) => Math.fround(LONGEST_PERIOD ** (-pair / pairs)));
  // In float64, so that late steps keep their phase.
  const steps = cast(countUp(itemAt(x.shape, -2)), "float64");
  const angles = multiply(expandDims(steps, 1), constant(rates, [pairs], "float64"));
  return { sines: cast(sin(angles), x.dtype), cosines: cast(cos(angles), x.dtype) };
}

/** Adds sines to the first half of the features, and cosines to the second. */
export function addSinusoids(x: Tensor): Tensor {
  const features = featureCount(x);
  const { sines, cosines } = waves(x, Math.ceil(features / 2));
  return add(x, slice(concat([sines, cosines], 1), 1, 0, features));
}

/** Turns feature i with feature i + half by an angle that grows with the step. An odd last one stays. */
export function rotate(x: Tensor): Tensor {
  const features = featureCount(x);
  const half = Math.floor(features / 2);
  const { sines, cosines } = waves(x, half);
  const [first, second] = [slice(x, -1, 0, half), slice(x, -1, half, half)];
  const turned = [
    subtract(multiply(first, cosines), multiply(second, sines)),
    add(multiply(second, cosines), multiply(first, sines)),
  ];
  return concat(features % 2 === 0 ? turned : [...turned, slice(x, -1, 2 * half, 1)], -1);
}
