// Layers that make one result of several inputs.

import * as z from "zod";
import { formatShapes, ShapeError, sameShape } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add, divide, maximum, multiply, subtract } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { concat } from "../../ops/slicing.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { activate, activations } from "../activations.js";
import type { Layer } from "../layer.js";

// Broadcasting would hide a wrong layer size, so the shapes must be equal.
function expectEqualShapes(inputs: readonly Tensor[]): void {
  if (!inputs.every(({ shape }) => sameShape(shape, itemAt(inputs, 0).shape))) {
    throw new ShapeError({
      expected: "inputs of one shape",
      received: formatShapes(inputs),
      hint: "Give the layers that it reads the same size. For images, that may take `padding: same`.",
    });
  }
}

function ofEqualShapes(
  name: string,
  description: string,
  join: (inputs: readonly Tensor[]) => Tensor,
): Layer {
  return {
    name,
    description,
    options: noOptions,
    arity: "several",
    connect(_, inputs) {
      expectEqualShapes(inputs);
      return join(inputs);
    },
  };
}

function folding(
  op: (left: Tensor, right: Tensor) => Tensor,
): (inputs: readonly Tensor[]) => Tensor {
  return (inputs) => inputs.reduce((result, input) => op(result, input));
}

const merge: Layer = {
  name: "merge",
  description: "Puts the inputs' features side by side.",
  options: noOptions,
  arity: "several",
  connect(_, inputs) {
    const ranks = inputs.map(({ shape }) => shape.length);
    if (ranks.includes(2) && ranks.includes(3)) {
      throw new ShapeError({
        expected: "only vectors, or only sequences",
        received: formatShapes(inputs),
        hint: "`repeat` the vector along the sequence, or take the sequence's `lastStep` first.",
      });
    }
    return concat(inputs, -1);
  },
};

const total: Layer<{ activation: Choice }> = {
  name: "add",
  description: "The sum of the inputs, as in a residual connection.",
  options: z.strictObject({
    activation: activations.choice().prefault("identity").describe("Applied to the sum."),
  }),
  arity: "several",
  connect(scope, inputs, { activation }) {
    expectEqualShapes(inputs);
    return activate(activation, folding(add)(inputs), scope);
  },
};

export const joiningLayers: readonly Layer[] = [
  merge,
  total,
  { ...ofEqualShapes("subtract", "The first input less the second.", folding(subtract)), arity: 2 },
  ofEqualShapes("multiply", "The elementwise product of the inputs.", folding(multiply)),
  ofEqualShapes("average", "The mean of the inputs.", (inputs) =>
    divide(folding(add)(inputs), inputs.length),
  ),
  ofEqualShapes("max", "The elementwise maximum of the inputs.", folding(maximum)),
  ofEqualShapes(
    "stack",
    "Joins the inputs along the batch axis, so that the layers up to `unstack` serve them all.",
    (inputs) => concat(inputs, 0),
  ),
];
