// Several networks in one, after TabM (Gorishniy, Kotelnikov and Babenko, 2025).

import * as z from "zod";
import { elementCount, formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add, multiply } from "../../ops/arithmetic.js";
import { matmul } from "../../ops/matmul.js";
import { mean } from "../../ops/reductions.js";
import { broadcast, expandDims, permute, reshape } from "../../ops/shaping.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { initializers } from "../initializers.js";
import { defineLayer, featureCount, type LayerScope } from "../layer.js";

export const ensemble = defineLayer({
  name: "ensemble",
  description:
    "Gives each member its own scaling of the features. Members share the later layers, and each has an output of its own; a prediction is their mean.",
  options: z.strictObject({
    members: z.int().min(2).default(8).describe("How many. Each adds a network's work."),
    initializer: initializers.choice().prefault("normal").describe("How the scales start."),
  }),
  makesMembers: true,
  build(scope, input, { members, initializer }) {
    if (input.shape.length !== 2) {
      throw new ShapeError({
        expected: "[batch, features]",
        received: formatShape(input.shape),
        hint: "Put `flatten: {}` before this layer, and use one ensemble only.",
      });
    }
    const shape = [members, featureCount(input)];
    const scales = scope.parameter("scale", { shape, role: "scale", initializer });
    return multiply(expandDims(input, 1), scales);
  },
});

interface Projection {
  /** [batch, units]: the mean over the members. */
  readonly raw: Tensor;
  /** The terms of the loss, for each example. */
  termsOf(labels: Tensor, perRow: (raw: Tensor, labels: Tensor) => Tensor): Tensor;
}

/**
 * Takes [batch, members, features] through a dense layer for each member. In training, each answers
 * for its own loss, which keeps them apart. Validation judges their mean, as it will be used.
 */
export function projectMembers(
  scope: LayerScope,
  input: Tensor,
  units: number,
  initializer: Choice,
): Projection {
  const batch = itemAt(input.shape, 0);
  const [members, features] = [Number(input.shape[1]), featureCount(input)];
  const weight = scope.parameter("weight", {
    shape: [members, features, units],
    role: "weight",
    initializer,
  });
  const bias = scope.parameter("bias", {
    shape: [members, 1, units],
    role: "bias",
    initializer: "constant",
  });
  const raw = add(
    matmul(
      reshape(input, [batch, members * features]),
      reshape(multiply(weight, 1 / members), [members * features, units]),
    ),
    mean(bias, { axes: [0, 1] }),
  );
  const termsOf: Projection["termsOf"] = (labels, perRow) => {
    if (!scope.training) {
      return perRow(raw, labels);
    }
    const rows = elementCount([members, batch]);
    const each = add(matmul(permute(input, [1, 0, 2]), weight), bias);
    const repeated = broadcast(labels, [members, ...labels.shape]);
    const terms = perRow(
      reshape(each, [rows, units]),
      reshape(repeated, [rows, ...labels.shape.slice(1)]),
    );
    return mean(reshape(terms, [members, batch, ...terms.shape.slice(1)]), { axes: 0 });
  };
  return { raw, termsOf };
}
