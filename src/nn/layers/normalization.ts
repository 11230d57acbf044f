import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, divide, multiply, multiplyAdd, square, subtract } from "../../ops/arithmetic.js";
import { sqrt } from "../../ops/functions.js";
import { cast, less, where } from "../../ops/logic.js";
import { centreAndScale, moments, rowCount } from "../../ops/moments.js";
import { mean, sum } from "../../ops/reductions.js";
import { broadcast } from "../../ops/shaping.js";
import { range } from "../../support/lists.js";
import { activate, activations } from "../activations.js";
import { defineLayer, featureCount, type LayerScope } from "../layer.js";
import { alignWith, realSteps } from "../steps.js";

const ONES = { constant: { value: 1 } };

const sharedOptions = {
  epsilon: z.number().positive().default(1e-5).describe("Added to the variance before its root."),
  activation: activations.choice().prefault("identity").describe("Applied last."),
};

function scaleAndShift(scope: LayerScope, features: number): { scale: Tensor; shift: Tensor } {
  const shape = [features];
  return {
    scale: scope.parameter("scale", { shape, role: "scale", initializer: ONES }),
    shift: scope.parameter("shift", { shape, role: "bias", initializer: "constant" }),
  };
}

interface Statistics {
  readonly count: Tensor;
  readonly centre: Tensor;
  readonly variance: Tensor;
}

/** Of each feature, over the real steps if the input is a sequence. */
function statisticsOf(scope: LayerScope, input: Tensor): Statistics {
  const lengths = scope.lengths?.[0];
  const real = lengths ? realSteps(input, lengths) : scope.realRows;
  if (real === undefined) {
    const [centre, variance] = moments(input);
    return { count: rowCount(input), centre, variance };
  }
  const isReal = alignWith(real, input);
  const count = sum(broadcast(cast(isReal, input.dtype), input.shape.with(-1, 1)));
  const axes = range(input.shape.length - 1);
  const centre = divide(sum(where(isReal, input, 0), { axes }), count);
  const squares = square(where(isReal, subtract(input, centre), 0));
  return { count, centre, variance: divide(sum(squares, { axes }), count) };
}

export const batchNorm = defineLayer({
  name: "batchNorm",
  description:
    "Standardises each feature: over the batch in training, and by running statistics otherwise.",
  options: z.strictObject({
    decay: z
      .number()
      .min(0)
      .lt(1)
      .default(0.9)
      .describe("The share of the running statistics that each step keeps."),
    ...sharedOptions,
  }),
  usesLengths: true,
  build(scope, input, { decay, epsilon, activation }) {
    const shape = [featureCount(input)];
    const { scale, shift } = scaleAndShift(scope, featureCount(input));
    const runningMean = scope.parameter("mean", { shape, role: "state", initializer: "constant" });
    const runningVariance = scope.parameter("variance", {
      shape,
      role: "state",
      initializer: ONES,
    });
    const gainFor = (variance: Tensor): Tensor => divide(scale, sqrt(add(variance, epsilon)));
    if (!scope.training) {
      const centred = subtract(input, runningMean);
      return activate(activation, multiplyAdd(centred, gainFor(runningVariance), shift), scope);
    }

    const { count, centre, variance } = statisticsOf(scope, input);
    const track = (running: Tensor, fresh: Tensor): void => {
      const blended = multiplyAdd(running, decay, multiply(fresh, 1 - decay));
      // One value says little about the mean, and nothing about the variance.
      scope.update(running, where(less(1, count), blended, running));
    };
    track(runningMean, centre);
    track(runningVariance, multiply(variance, divide(count, subtract(count, 1))));
    return activate(activation, centreAndScale(input, centre, gainFor(variance), shift), scope);
  },
});

export const layerNorm = defineLayer({
  name: "layerNorm",
  description: "Standardises each example across its features, then scales and shifts each.",
  options: z.strictObject(sharedOptions),
  build(scope, input, { epsilon, activation }) {
    const { scale, shift } = scaleAndShift(scope, featureCount(input));
    const across = { axes: -1, keepDims: true };
    const centred = subtract(input, mean(input, across));
    const standard = divide(centred, sqrt(add(mean(square(centred), across), epsilon)));
    return activate(activation, multiplyAdd(standard, scale, shift), scope);
  },
});

export const l2Normalize = defineLayer({
  name: "l2Normalize",
  description: "Scales each example's features to a Euclidean length of 1.",
  options: z.strictObject({
    epsilon: z.number().min(1e-18).default(1e-12).describe("The least length that is divided by."),
  }),
  build(_, input, { epsilon }) {
    const squares = sum(square(input), { axes: -1, keepDims: true });
    const least = epsilon * epsilon;
    return divide(input, sqrt(where(less(squares, least), least, squares)));
  },
});
