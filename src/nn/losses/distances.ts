// Losses that measure how far predictions lie from their labels.

import * as z from "zod";
import { formatShape, ShapeError } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { abs, clip, divide, maximum, multiply, square, subtract } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { sqrt } from "../../ops/functions.js";
import { sum, variance } from "../../ops/reductions.js";
import { defineFormulaLoss, onPredictions, onVectors } from "./readouts.js";

export const mse = defineFormulaLoss({
  name: "mse",
  description: "(prediction − label)² for each element.",
  options: noOptions,
  readout: onPredictions(),
  formula: (predictions, labels) => square(subtract(predictions, labels)),
});

export const absoluteDifference = defineFormulaLoss({
  name: "absoluteDifference",
  description: "|prediction − label| for each element.",
  options: noOptions,
  readout: onPredictions(),
  formula: (predictions, labels) => abs(subtract(predictions, labels)),
});

export const huber = defineFormulaLoss({
  name: "huber",
  description:
    "Half the squared error up to `delta`, and a straight line beyond, for each element.",
  options: z.strictObject({
    delta: z.number().positive().default(1).describe("The error at which it turns linear."),
  }),
  readout: onPredictions(),
  formula(predictions, labels, { delta }) {
    const error = subtract(predictions, labels);
    const held = clip(error, -delta, delta);
    return multiply(held, subtract(error, multiply(held, 0.5)));
  },
});

export const l2 = defineFormulaLoss({
  name: "l2",
  description: "Half the sum of the squared errors of each row.",
  options: noOptions,
  readout: onPredictions(),
  formula: (predictions, labels) =>
    multiply(sum(square(subtract(predictions, labels)), { axes: -1 }), 0.5),
});

export const meanPairwiseSquaredError = defineFormulaLoss({
  name: "meanPairwiseSquaredError",
  description: "For each row, the mean squared error of the differences between its elements.",
  options: noOptions,
  readout: onVectors,
  formula(predictions, labels) {
    if ((predictions.shape.at(-1) ?? 1) === 1) {
      throw new ShapeError({
        op: "meanPairwiseSquaredError",
        expected: "two entries or more along the last axis",
        received: formatShape(predictions.shape),
        hint: "Use mse.",
      });
    }
    // The mean of (a − b)² over all pairs is twice the sample variance.
    return multiply(variance(subtract(predictions, labels), { axes: -1, correction: 1 }), 2);
  },
});

const LEAST_LENGTH = 1e-8;

function toUnitLength(rows: Tensor): Tensor {
  const squares = sum(square(rows), { axes: -1, keepDims: true });
  return divide(rows, sqrt(maximum(squares, LEAST_LENGTH ** 2)));
}

export const cosineDistance = defineFormulaLoss({
  name: "cosineDistance",
  description: "1 minus the cosine of the angle between each row and its label.",
  options: noOptions,
  readout: { ...onVectors, rawValues: { description: "finite values", contains: Number.isFinite } },
  formula(predictions, labels) {
    const products = multiply(toUnitLength(predictions), toUnitLength(labels));
    return subtract(1, sum(products, { axes: -1 }));
  },
});
