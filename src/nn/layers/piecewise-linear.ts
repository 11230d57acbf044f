import * as z from "zod";
import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add, clip, multiply, subtract } from "../../ops/arithmetic.js";
import { matmul } from "../../ops/matmul.js";
import { expandDims, permute, reshape } from "../../ops/shaping.js";
import { itemAt, range } from "../../support/lists.js";
import { defineLayer, featureCount, type LayerScope } from "../layer.js";

/** Edges are picked from the distinct ones of this many quantiles, so a common value takes one. */
const QUANTILES = 1024;
/** Without training values, the bins cover this far on both sides of zero. */
const USUAL_REACH = 3;
/** The slope of a narrower bin could overflow. */
const NARROWEST_BIN = 1e-12;

/** At most `bins + 1` rising values. */
export function binEdges(values: Float32Array, bins: number): number[] {
  const sorted = values.toSorted();
  const distinct = [...new Set(evenlyPicked(sorted, QUANTILES))];
  return evenlyPicked(distinct, bins + 1);
}

function evenlyPicked(values: ArrayLike<number>, most: number): number[] {
  const count = Math.min(most, values.length);
  const stride = (values.length - 1) / Math.max(1, count - 1);
  return range(count).map((index) => values[Math.round(index * stride)] ?? 0);
}

/** [features, 1, bins] each. A feature with few values leaves its last bins with a slope of 0. */
function binsOf(scope: LayerScope, features: number, bins: number): [Tensor, Tensor] {
  const edgesOf = (feature: number): number[] =>
    scope.sample === undefined
      ? range(bins + 1).map((edge) => USUAL_REACH * ((2 * edge) / bins - 1))
      : binEdges(scope.sample(feature), bins);
  const state = (name: string, measure: (low: number, high: number) => number): Tensor => {
    const values = (): Float32Array => {
      const table = new Float32Array(features * bins);
      for (const feature of range(features)) {
        const edges = edgesOf(feature);
        const measures = edges.slice(1).map((high, bin) => measure(itemAt(edges, bin), high));
        table.set(measures, feature * bins);
      }
      return table;
    };
    const shape = [features, 1, bins];
    return scope.parameter(name, { shape, role: "state", initializer: "constant", values });
  };
  return [
    state("centres", (low, high) => low / 2 + high / 2),
    state("slopes", (low, high) => 1 / Math.max(high - low, NARROWEST_BIN)),
  ];
}

export const piecewiseLinear = defineLayer({
  name: "piecewiseLinear",
  description:
    "Replaces each number by a learned vector, side by side, which bends at quantiles of the training rows.",
  options: z.strictObject({
    size: z.int().positive().default(8).describe("The length of a vector."),
    bins: z
      .int()
      .positive()
      .max(QUANTILES - 1)
      .default(32)
      .describe("The most pieces. Unless the layer reads a table's input, they span −3 to 3."),
  }),
  build(scope, input, { size, bins }) {
    if (input.shape.length !== 2) {
      throw new ShapeError({
        expected: "[batch, features]",
        received: formatShape(input.shape),
        hint: "Put this layer first, or `flatten: {}` before it.",
      });
    }
    const features = featureCount(input);
    const limit = 1 / Math.sqrt(size);
    const [centres, slopes] = binsOf(scope, features, bins);
    // The bends start at zero, so that training sets out from a straight line.
    const bends = scope.parameter("bends", {
      shape: [features, bins, size],
      role: "weight",
      initializer: "constant",
    });
    const line = scope.parameter("line", {
      shape: [features, 1, size],
      role: "scale",
      initializer: { uniform: { low: -limit, high: limit } },
    });
    const columns = expandDims(permute(input, [1, 0]), -1);
    const passed = clip(multiply(subtract(columns, centres), slopes), -0.5, 0.5);
    const vectors = add(matmul(passed, bends), multiply(columns, line));
    return reshape(permute(vectors, [1, 0, 2]), [itemAt(input.shape, 0), features * size]);
  },
});
