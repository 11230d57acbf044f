import * as z from "zod";
import { multiplyDims } from "../../../graph/dims.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, multiply } from "../../../ops/arithmetic.js";
import { gather } from "../../../ops/gather.js";
import { cast, notEqual } from "../../../ops/logic.js";
import { matmul } from "../../../ops/matmul.js";
import { expandDims, reshape } from "../../../ops/shaping.js";
import { itemAt } from "../../../support/lists.js";
import {
  count,
  type Definition,
  type Definitions,
  define,
  inert,
  kernelAndBias,
  only,
  useBias,
  Value,
} from "../definition.js";
import { activationOption, applyActivation } from "./activations.js";
import { anyAlong } from "./masks.js";

/** A layer that acts only in training, whatever its options. */
const passing: Definition = { options: z.unknown(), keepsMask: true, build: ({ x }) => x };

const TRAINING_ONLY = [
  ...["SpatialDropout1D", "SpatialDropout2D", "AlphaDropout", "GaussianDropout", "GaussianNoise"],
  ...["ActivityRegularization", "RandomFlip", "RandomRotation", "RandomZoom", "RandomTranslation"],
  ...["RandomContrast", "RandomBrightness"],
];

function mergeSteps(x: Tensor): Tensor {
  return reshape(x, [multiplyDims(...x.shape.slice(0, 2)), ...x.shape.slice(2)]);
}

export const coreLayers: Definitions = {
  ...Object.fromEntries(TRAINING_ONLY.map((type) => [type, passing])),
  Identity: passing,
  Dropout: define({ rate: z.number().min(0).lt(1), noise_shape: inert }, passing),
  InputLayer: define(
    { batch_shape: inert, sparse: only(false), ragged: only(false), optional: only(false) },
    passing,
  ),
  Dense: define(
    {
      units: count,
      activation: activationOption,
      use_bias: useBias,
      quantization_config: only(null),
    },
    {
      keepsMask: true,
      weights: kernelAndBias,
      build({ x, weight, dialect }, { units, activation, use_bias }) {
        const product = matmul(x, weight("kernel", [...x.shape.slice(-1), units]));
        const sum = use_bias ? add(product, weight("bias", [units])) : product;
        return applyActivation(activation, sum, dialect);
      },
    },
  ),
  Embedding: define(
    {
      input_dim: count,
      output_dim: count,
      mask_zero: z.boolean().default(false),
      dropout: inert,
      sparse: inert,
      quantization_config: only(null),
    },
    {
      takesAnyType: true,
      weights: () => ["embeddings"],
      build({ x, weight }, { input_dim, output_dim, mask_zero }) {
        const vectors = gather(weight("embeddings", [input_dim, output_dim]), cast(x, "int32"));
        return new Value(vectors, mask_zero ? notEqual(x, 0) : undefined);
      },
    },
  ),
  Masking: define(
    { mask_value: z.number().default(0) },
    {
      build({ x }, { mask_value }) {
        const mask = anyAlong(notEqual(x, mask_value), -1);
        return new Value(multiply(x, cast(expandDims(mask, -1), x.dtype)), mask);
      },
    },
  ),
  TimeDistributed: define(
    { layer: z.looseObject({}) },
    {
      takesAnyType: true,
      build({ x, mask, children, callChild, dialect }) {
        const innerMask =
          mask !== undefined && mask.shape.length > 2 ? mergeSteps(mask) : undefined;
        const step = itemAt(
          callChild(itemAt(children, 0), [new Value(mergeSteps(x), innerMask)]),
          0,
        );
        const split = (merged: Tensor): Tensor =>
          reshape(merged, [...x.shape.slice(0, 2), ...merged.shape.slice(1)]);
        if (dialect.major >= 3 || (step.mask === undefined && innerMask === undefined)) {
          return new Value(split(step.tensor), dialect.recurrenceEndsMasks ? undefined : mask);
        }
        const kept = step.mask === undefined ? mask && anyAlong(mask, -1) : split(step.mask);
        return new Value(split(step.tensor), kept);
      },
    },
  ),
};
