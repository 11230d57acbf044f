// Layers that make a vector of a sequence, or a sequence of a vector.

import { formatShapes, ShapeError } from "../../graph/shape.js";
import { subtract } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { broadcast, expandDims } from "../../ops/shaping.js";
import { itemAt } from "../../support/lists.js";
import { defineLayer, type Layer } from "../layer.js";
import { expectSteps, lengthsOf, pickSteps } from "../steps.js";

const lastStep = defineLayer({
  name: "lastStep",
  description: "The last real step of each series.",
  options: noOptions,
  usesLengths: true,
  build(scope, input) {
    if (input.shape.length < 3) {
      expectSteps(input);
    }
    return pickSteps(input, subtract(lengthsOf(scope, input), 1));
  },
});

const repeat: Layer = {
  name: "repeat",
  description: "Repeats its first input, a vector, at each step of its second, a sequence.",
  options: noOptions,
  arity: 2,
  connect(_, inputs) {
    const [vector, sequence] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const fits = vector.shape.length === 2 && vector.shape[0] === sequence.shape[0];
    if (!fits || sequence.shape.length < 3) {
      throw new ShapeError({
        expected: "[batch, features] and [batch, time, …]",
        received: formatShapes(inputs),
        hint: "Name the vector first in `inputs`, and the sequence second.",
      });
    }
    return broadcast(expandDims(vector, 1), [
      ...sequence.shape.slice(0, 2),
      itemAt(vector.shape, 1),
    ]);
  },
};

export const sequenceEndLayers: readonly Layer[] = [lastStep, repeat];
