import * as z from "zod";
import { resolveAxis } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, divide, maximum, multiply, square, subtract } from "../../../ops/arithmetic.js";
import { sqrt } from "../../../ops/functions.js";
import { constant, fill } from "../../../ops/leaves.js";
import { centreAndScale } from "../../../ops/moments.js";
import { mean, sum, variance } from "../../../ops/reductions.js";
import { reshape } from "../../../ops/shaping.js";
import { range } from "../../../support/lists.js";
import { axisList, type Definitions, define, inert, type LayerCall, only } from "../definition.js";

const affineFields = {
  axis: axisList.default([-1]),
  epsilon: z.number().default(1e-3),
  center: z.boolean().default(true),
  scale: z.boolean().default(true),
};

type Affine = z.output<z.ZodObject<typeof affineFields>>;

function affineWeights({ center, scale }: Affine): string[] {
  return [...(scale ? ["gamma"] : []), ...(center ? ["beta"] : [])];
}

function resolved(x: Tensor, axes: readonly number[]): number[] {
  return axes.map((axis) => resolveAxis("normalize", axis, x.shape));
}

/** Values for each place along `axes`, shaped to broadcast against `x`. */
function along(x: Tensor, axes: readonly number[], values: Tensor): Tensor {
  const kept = resolved(x, axes);
  const shape = x.shape.map((size, axis) => (kept.includes(axis) ? size : 1));
  return reshape(values, shape.slice(Math.min(...kept)));
}

function scaleAndShift({ x, weight }: LayerCall, normal: Tensor, options: Affine): Tensor {
  const { axis, scale, center } = options;
  const scaled = scale ? multiply(normal, along(x, axis, weight("gamma"))) : normal;
  return center ? add(scaled, along(x, axis, weight("beta"))) : scaled;
}

function standardize(x: Tensor, axes: readonly number[], epsilon: number): Tensor {
  const over = { axes, keepDims: true };
  return divide(subtract(x, mean(x, over)), sqrt(add(variance(x, over), epsilon)));
}

export function toUnitLength(x: Tensor, axes: readonly number[]): Tensor {
  return divide(x, sqrt(maximum(sum(square(x), { axes, keepDims: true }), 1e-12)));
}

function batchNormalize(call: LayerCall, options: Affine): Tensor {
  const { x, weight } = call;
  const { axis, epsilon, scale, center } = options;
  const centre = along(x, axis, weight("moving_mean"));
  const deviation = sqrt(add(along(x, axis, weight("moving_variance")), epsilon));
  if (centre.shape.length > 1) {
    return scaleAndShift(call, divide(subtract(x, centre), deviation), options);
  }
  // The predictor folds this op into the weights before it.
  const gain = divide(scale ? weight("gamma", centre.shape) : 1, deviation);
  const shift = center ? weight("beta", centre.shape) : fill(0, centre.shape);
  return centreAndScale(x, centre, gain, shift);
}

const numbers = z.preprocess(
  (value) => [value].flat(Number.POSITIVE_INFINITY),
  z.array(z.number()).min(1),
);

function listed(values: readonly number[]): Tensor {
  return constant(values, values.length === 1 ? [] : [values.length]);
}

export const normalizationLayers: Definitions = {
  BatchNormalization: define(
    {
      ...affineFields,
      momentum: inert,
      synchronized: inert,
      mode: only(0),
      renorm: only(false),
      renorm_clipping: inert,
      renorm_momentum: inert,
    },
    {
      keepsMask: true,
      weights: (options) => [...affineWeights(options), "moving_mean", "moving_variance"],
      build: batchNormalize,
    },
  ),
  LayerNormalization: define(
    { ...affineFields, rms_scaling: only(false) },
    {
      keepsMask: true,
      weights: affineWeights,
      build: (call, options) =>
        scaleAndShift(call, standardize(call.x, options.axis, options.epsilon), options),
    },
  ),
  GroupNormalization: define(
    { ...affineFields, axis: z.int().transform((axis) => [axis]), groups: z.int().min(-1) },
    {
      weights: affineWeights,
      build(call, options) {
        const { x } = call;
        if (call.mask !== undefined) {
          throw call.unsupported("a mask");
        }
        const [axis = 0] = resolved(x, options.axis);
        const split = options.groups === -1 ? [-1, 1] : [options.groups, -1];
        const grouped = reshape(x, x.shape.toSpliced(axis, 1, ...split));
        const axes = range(grouped.shape.length).filter((each) => each !== 0 && each !== axis);
        const normal = reshape(standardize(grouped, axes, options.epsilon), x.shape);
        return scaleAndShift(call, normal, options);
      },
    },
  ),
  UnitNormalization: define(
    { axis: axisList.default([-1]) },
    { keepsMask: true, build: ({ x }, { axis }) => toUnitLength(x, axis) },
  ),
  Rescaling: define(
    { scale: numbers, offset: numbers },
    {
      keepsMask: true,
      build: ({ x }, { scale, offset }) => add(multiply(x, listed(scale)), listed(offset)),
    },
  ),
  Normalization: define(
    {
      axis: axisList.nullable(),
      mean: numbers.nullish(),
      variance: numbers.nullish(),
      invert: z.boolean().default(false),
    },
    {
      keepsMask: true,
      weights: (options) => (options.mean == null ? ["mean", "variance", "count"] : []),
      build({ x, weight }, options) {
        const statistic = (name: "mean" | "variance"): Tensor => {
          const values = options[name] == null ? weight(name) : listed(options[name]);
          return values.shape.length === 0 ? values : along(x, options.axis ?? [-1], values);
        };
        const deviation = maximum(sqrt(statistic("variance")), 1e-7);
        return options.invert
          ? add(multiply(x, deviation), statistic("mean"))
          : divide(subtract(x, statistic("mean")), deviation);
      },
    },
  ),
};
