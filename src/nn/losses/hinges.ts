import type { Tensor } from "../../graph/tensor.js";
import { negate, relu, square, subtract } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { greater, where } from "../../ops/logic.js";
import { defineFormulaLoss, onClassScores } from "./readouts.js";

/** A label above 0 means yes, so both 0 and −1 mean no. */
function shortfall(scores: Tensor, labels: Tensor): Tensor {
  return relu(subtract(1, where(greater(labels, 0), scores, negate(scores))));
}

export const hinge = defineFormulaLoss({
  name: "hinge",
  description: "How far each score falls short of 1 for a yes, or of −1 for a no.",
  options: noOptions,
  readout: onClassScores,
  formula: shortfall,
});

export const squaredHinge = defineFormulaLoss({
  name: "squaredHinge",
  description: "The square of the hinge loss.",
  options: noOptions,
  readout: onClassScores,
  formula: (scores, labels) => square(shortfall(scores, labels)),
});
