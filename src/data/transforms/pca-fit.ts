// Finds principal components. Only fitting needs this, and the engine behind it.

import { evaluate } from "../../compiler/evaluate.js";
import { eigh } from "../../ops/eigh.js";
import { constant } from "../../ops/leaves.js";
import { ConfigError } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { counted } from "../log.js";
import type { Covariance } from "./covariance.js";

/** A smaller share of the largest variance is rounding noise. */
const NEGLIGIBLE_SHARE = 1e-14;

interface Options {
  readonly components?: number | undefined;
  readonly variance?: number | undefined;
  readonly standardize: boolean;
  readonly whiten: boolean;
}

interface Axis {
  readonly variance: number;
  readonly direction: number[];
}

/** `weights` is [components, columns], and applies to the distances from `means`. */
export function fitComponents(
  covariance: Covariance,
  options: Options,
): { means: number[]; weights: number[][] } {
  if (covariance.count < 2) {
    throw refusal(
      `pca needs 2 training rows with a value in each of its columns, and has ${covariance.count}`,
      "Fill in the missing values in an earlier step, with impute.",
    );
  }
  const means = Array.from(covariance.means);
  const scales = means.map((_, column) => (options.standardize ? scaleOf(covariance, column) : 1));
  const axes = principalAxes(covariance, scales);
  const count = options.components ?? countExplaining(axes, options.variance ?? 1);
  const floor = itemAt(axes, 0).variance * NEGLIGIBLE_SHARE;
  const varying = axes.filter(({ variance }) => variance > floor).length;
  if (options.whiten && count > varying) {
    throw refusal(
      `pca cannot whiten ${counted(count, "component")}, as the training rows vary along only ${varying}`,
      "Ask for fewer components, or turn whiten off.",
    );
  }
  const weights = axes.slice(0, count).map(({ variance, direction }) => {
    const spread = options.whiten ? Math.sqrt(variance) : 1;
    // Adding 0 turns -0, which JSON cannot hold, into 0.
    return direction.map((weight, column) => weight / itemAt(scales, column) / spread + 0);
  });
  return { means, weights };
}

/** The deviation that the standardize normalizer divides by. */
function scaleOf(covariance: Covariance, column: number): number {
  const { count } = covariance;
  return Math.sqrt((covariance.between(column, column) * (count - 1)) / count) || 1;
}

/** By falling variance. The engine makes each direction's largest entry positive. */
function principalAxes(covariance: Covariance, scales: readonly number[]): Axis[] {
  const size = scales.length;
  const matrix = scales.flatMap((rowScale, row) =>
    scales.map((scale, column) => covariance.between(row, column) / rowScale / scale),
  );
  if (!matrix.every(Number.isFinite)) {
    throw refusal(
      "the columns of pca hold numbers too large to square",
      "Scale them down in an earlier step, with log or math.",
    );
  }
  const { values, vectors } = eigh(constant(matrix, [size, size], "float64"));
  const results = evaluate([values, vectors]);
  const [variances, directions] = [itemAt(results, 0).data, itemAt(results, 1).data];
  const rising = range(size).map((axis) => ({
    variance: Math.max(0, Number(variances[axis])),
    direction: range(size).map((column) => Number(directions[column * size + axis])),
  }));
  return rising.reverse();
}

/** The fewest axes that hold more than this share of the variance, or else all. */
function countExplaining(axes: readonly Axis[], share: number): number {
  const total = axes.reduce((sum, { variance }) => sum + variance, 0);
  let explained = 0;
  for (const [index, { variance }] of axes.entries()) {
    explained += variance;
    if (explained > share * total) {
      return index + 1;
    }
  }
  return axes.length;
}

function refusal(message: string, hint: string): ConfigError {
  return new ConfigError({ code: "cannot-fit", path: [], message, hint });
}
