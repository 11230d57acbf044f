// Runs a layer with each step of its sequences as an example.

import { elementCount, formatShapes, ShapeError, sameShape } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import type { Layer, LayerScope } from "./layer.js";
import { realSteps, rowsAsSteps, stepsAsRows } from "./steps.js";

export function onEachStep(layer: Layer): Layer {
  return {
    ...layer,
    usesLengths: true,
    shortens: undefined,
    connect(scope, inputs, options) {
      const first = itemAt(inputs, 0);
      const steps = first.shape.slice(0, 2);
      if (!inputs.every(({ shape }) => shape.length > 2 && sameShape(shape.slice(0, 2), steps))) {
        throw new ShapeError({
          expected: "[batch, time, …]",
          received: formatShapes(inputs),
          hint: "Give `timeDistributed` sequences, or move this layer out of it.",
        });
      }
      const rows = layer.connect(scopeOfRows(scope, first), inputs.map(stepsAsRows), options);
      return rowsAsSteps(rows, first);
    },
  };
}

function scopeOfRows(scope: LayerScope, sequence: Tensor): LayerScope {
  const lengths = scope.lengths?.[0];
  return {
    ...scope,
    batch: elementCount(sequence.shape.slice(0, 2)),
    realRows: lengths && stepsAsRows(realSteps(sequence, lengths)),
    lengths: undefined,
    carried: undefined,
    carry: undefined,
    addLoss: (terms) => scope.addLoss(rowsAsSteps(terms, sequence)),
  };
}
