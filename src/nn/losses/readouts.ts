// How an output layer's raw result and its target's labels are brought to a loss's formula.

import type { Tensor } from "../../graph/tensor.js";
import { negate } from "../../ops/arithmetic.js";
import { sigmoid } from "../../ops/functions.js";
import { oneHot } from "../../ops/gather.js";
import { cast } from "../../ops/logic.js";
import { expandDims } from "../../ops/shaping.js";
import { concat } from "../../ops/slicing.js";
import { softmax } from "../../ops/softmax.js";
import { softplus } from "../activations.js";
import type { Loss, LossInputs, Target, ValueDomain } from "../loss.js";

/** The unreduced loss, for predictions and labels. */
export type Formula<Options> = (predictions: Tensor, labels: Tensor, options: Options) => Tensor;

export interface Readout extends Pick<Loss, "units" | "predict" | "rawValues"> {
  operands(inputs: LossInputs): [predictions: Tensor, labels: Tensor];
}

/** A loss that also serves the library as a plain function. */
export interface FormulaLoss<Options> extends Loss<Options> {
  readonly formula: Formula<Options>;
  /** The labels are class indices, and lack the predictions' last axis. */
  readonly takesIndices?: boolean;
}

export function defineFormulaLoss<Options>({
  readout: { operands, ...readout },
  ...definition
}: Omit<FormulaLoss<Options>, keyof Readout | "perRow"> & {
  readonly readout: Readout;
}): FormulaLoss<Options> {
  return {
    ...definition,
    ...readout,
    perRow: (inputs, options) => definition.formula(...operands(inputs), options),
  };
}

export const PROBABILITIES: ValueDomain = {
  description: "values from 0 to 1",
  contains: (value) => value >= 0 && value <= 1,
};

export function widthOf(target: Target): number {
  return target.kind === "classes" ? target.classes.length : target.size;
}

export function denseLabels({ raw, labels, target }: LossInputs): Tensor {
  return target.kind === "classes" ? oneHot(labels, target.classes.length, raw) : labels;
}

/** The formula sees what the model predicts: `toValues` of the raw result, or its softmax. */
export function onPredictions(toValues: (raw: Tensor) => Tensor = (raw) => raw): Readout {
  const predict = (raw: Tensor, target: Target): Tensor =>
    target.kind === "classes" ? softmax(raw) : toValues(raw);
  return {
    units: widthOf,
    predict,
    operands: (inputs) => [predict(inputs.raw, inputs.target), denseLabels(inputs)],
  };
}

/** For a formula that compares the elements of a row, and is constant if there is only one. */
export const onVectors: Readout = {
  ...onPredictions(),
  units: (target) => (widthOf(target) > 1 ? widthOf(target) : undefined),
};

/** One score for each class, which softmax turns into probabilities. */
export const onClassScores: Readout = {
  units: (target) => (target.kind === "classes" ? target.classes.length : undefined),
  predict: (raw) => softmax(raw),
  operands: (inputs) => [inputs.raw, denseLabels(inputs)],
};

function isBinary(target: Target): boolean {
  return target.kind === "classes" && target.classes.length === 2;
}

/** Each unit is the logit of a yes or no. Two classes need only one, for the second class. */
export const onSigmoids: Readout = {
  rawValues: PROBABILITIES,
  units: (target) => (isBinary(target) ? 1 : widthOf(target)),
  predict(raw, target) {
    if (target.kind === "values") {
      return sigmoid(raw);
    }
    // The second form scales the sigmoids to a sum of 1, even if all of them underflow.
    return isBinary(target)
      ? concat([sigmoid(negate(raw)), sigmoid(raw)], 1)
      : softmax(negate(softplus(negate(raw))));
  },
  operands(inputs) {
    const { raw, labels, target } = inputs;
    return [raw, isBinary(target) ? expandDims(cast(labels, raw.dtype), 1) : denseLabels(inputs)];
  },
};
