// The output layers that give a result for each step of a sequence.

import { formatShape, ShapeError, sameShape } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add, divide, maximum, multiply, square, subtract } from "../../ops/arithmetic.js";
import { cast, equal, greaterEqual, where } from "../../ops/logic.js";
import { mean, min, sum } from "../../ops/reductions.js";
import { broadcast, expandDims, reshape } from "../../ops/shaping.js";
import { concat, slice } from "../../ops/slicing.js";
import { itemAt, range } from "../../support/lists.js";
import { featureCount, type LayerScope } from "../layer.js";
import type { Target } from "../loss.js";
import { reduceLoss } from "../losses/reduction.js";
import {
  alignWith,
  lengthsOf,
  realSteps,
  rowsAsSteps,
  stepsAsRows,
  sumOverSteps,
} from "../steps.js";
import { project } from "./dense.js";
import { buildOutput, chooseLoss, type Head, type OutputOptions } from "./output.js";
import { type ReconstructionOperands, refuseClassWeights } from "./reconstruction.js";

function expectStepsOf(input: Tensor, sequence: Tensor): void {
  const steps = sequence.shape.slice(0, 2);
  if (!sameShape(input.shape.slice(0, -1), steps)) {
    throw new ShapeError({
      expected: `${formatShape([...steps, "features"])}, for a result at each step`,
      received: formatShape(input.shape),
      hint: "Keep every step: remove `lastStep` and pooling, or `repeat` the vector along the input.",
    });
  }
}

/** Each step's weight in the loss, as [batch · time]. `counts` is bool [batch, time]. */
function stepWeights(counts: Tensor, rowWeights: Tensor | undefined): Tensor {
  const weights = cast(counts, "float32");
  return stepsAsRows(rowWeights ? multiply(weights, expandDims(rowWeights, 1)) : weights);
}

/** As bool [batch, time]: false for the class -1, and where any value is NaN. */
function labelledSteps(labels: Tensor, target: Target): Tensor {
  return target.kind === "classes"
    ? greaterEqual(labels, 0)
    : cast(min(cast(equal(labels, labels), "float32"), { axes: -1 }), "bool");
}

/** Each labelled step counts as one row of an ordinary output. */
export function buildStepOutput(
  scope: LayerScope,
  input: Tensor,
  options: OutputOptions,
  { target, labels, rowWeights }: Parameters<typeof buildOutput>[3],
): Head {
  expectStepsOf(input, labels);
  const counts = where(realSteps(input, lengthsOf(scope, input)), labelledSteps(labels, target), 0);
  // A weight of 0 would not undo NaN, so the other steps get a label that every loss takes.
  const harmless = where(alignWith(counts, labels), labels, target.kind === "classes" ? 0 : 1);
  const head = buildOutput(scope, stepsAsRows(input), options, {
    target,
    labels: stepsAsRows(harmless),
    rowWeights: stepWeights(counts, rowWeights),
  });
  return { ...head, prediction: rowsAsSteps(head.prediction, input) };
}

/** All with one row per step. */
interface Decoded {
  readonly lossName: string;
  /** The numbers, or each category's probability. */
  readonly values: Tensor;
  /** [rows, terms] */
  readonly terms: Tensor;
  /** [rows, 1] */
  readonly errors: Tensor;
}

function asColumns(terms: Tensor): Tensor {
  return reshape(terms, [itemAt(terms.shape, 0), -1]);
}

function decodeNumbers(
  scope: LayerScope,
  rows: Tensor,
  labels: Tensor,
  options: OutputOptions,
): Decoded {
  const target = { kind: "values", size: featureCount(labels) } as const;
  const { loss, lossOptions, units } = chooseLoss(options.loss, target);
  const raw = project(scope, rows, units, options.initializer);
  const values = loss.predict(raw, target);
  return {
    lossName: loss.name,
    values,
    terms: asColumns(loss.perRow({ raw, labels, target }, lossOptions)),
    errors: mean(square(subtract(values, labels)), { axes: 1, keepDims: true }),
  };
}

/** An unknown index adds nothing. */
function decodeIndices(
  scope: LayerScope,
  rows: Tensor,
  indices: Tensor,
  options: OutputOptions,
  categories: readonly number[],
): Decoded {
  const features = categories.map((count) => {
    const target = { kind: "classes", classes: range(count).map(String) } as const;
    return { target, ...chooseLoss(options.loss, target) };
  });
  const width = features.reduce((total, { units }) => total + units, 0);
  const scores = project(scope, rows, width, options.initializer);
  let start = 0;
  const parts = features.map(({ target, loss, lossOptions, units }, feature) => {
    const raw = slice(scores, 1, start, units);
    start += units;
    const index = cast(slice(indices, 1, feature, 1), "int32");
    const labels = reshape(maximum(index, 0), [-1]);
    const terms = asColumns(loss.perRow({ raw, labels, target }, lossOptions));
    return { values: loss.predict(raw, target), terms: where(greaterEqual(index, 0), terms, 0) };
  });
  const joined = (key: "values" | "terms"): Tensor =>
    concat(
      parts.map((part) => part[key]),
      1,
    );
  const terms = joined("terms");
  const errors = mean(terms, { axes: 1, keepDims: true });
  return { lossName: itemAt(features, 0).loss.name, values: joined("values"), terms, errors };
}

/**
 * The head's prediction is each series' mean over its steps: of the squared error for numbers, and
 * of the loss for category indices, whose reconstruction is each category's probability.
 */
export function buildStepReconstruction(
  scope: LayerScope,
  input: Tensor,
  options: OutputOptions,
  { original, layerLoss, rowWeights }: ReconstructionOperands,
  categories: readonly number[] | undefined,
): Head & { readonly reconstruction: Tensor } {
  refuseClassWeights(options);
  expectStepsOf(input, original);
  const [rows, labels] = [stepsAsRows(input), asColumns(stepsAsRows(original))];
  const { lossName, values, terms, errors } = categories
    ? decodeIndices(scope, rows, labels, options, categories)
    : decodeNumbers(scope, rows, labels, options);

  const lengths = lengthsOf(scope, input);
  const known = categories ? anyKnown(labels, input) : 1;
  const counts = where(realSteps(input, lengths), known, 0);
  const steps = maximum(sum(cast(counts, "float32"), { axes: 1, keepDims: true }), 1);
  // Spread over a series' terms, so that it weighs against their sum, as in the ELBO.
  const share = layerLoss && divide(layerLoss, multiply(steps, featureCount(terms)));
  const total = share ? add(terms, reshape(broadcast(share, counts.shape), [-1, 1])) : terms;
  const weights = stepWeights(counts, rowWeights);
  return {
    reconstruction: categories ? rowsAsSteps(values, input) : reshape(values, original.shape),
    prediction: divide(sumOverSteps(rowsAsSteps(errors, input), lengths), steps),
    ...reduceLoss(lossName, total, { weights, reduction: options.reduction }),
  };
}

/** As bool [batch, time]. */
function anyKnown(indices: Tensor, sequence: Tensor): Tensor {
  const known = sum(cast(greaterEqual(indices, 0), "float32"), { axes: 1 });
  return cast(rowsAsSteps(known, sequence), "bool");
}
