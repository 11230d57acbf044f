import * as z from "zod";
import { resolveAxis } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { activate, softplus } from "../../../nn/activations.js";
import type { LayerScope } from "../../../nn/layer.js";
import { add, clip, minimum, multiply, negate, relu, subtract } from "../../../ops/arithmetic.js";
import { exp } from "../../../ops/functions.js";
import { less, where } from "../../../ops/logic.js";
import { swapAxes } from "../../../ops/shaping.js";
import { logSoftmax, softmax } from "../../../ops/softmax.js";
import { itemAt, valueAt } from "../../../support/lists.js";
import type { Choice } from "../../../support/registry.js";
import { axisList, type Definitions, type Dialect, define } from "../definition.js";

type Activation = (x: Tensor, dialect: Dialect) => Tensor;

/** Only a random activation reads its scope, and Keras has none. */
function own(choice: Choice | string, x: Tensor): Tensor {
  return activate(choice, x, { training: false } as LayerScope);
}

/** Keras 3 changed the slope from 0.2. */
const hardSigmoid: Activation = (x, { major }) =>
  own({ hardSigmoid: { slope: major >= 3 ? 1 / 6 : 0.2 } }, x);

const hardSwish: Activation = (x, dialect) => multiply(x, hardSigmoid(x, dialect));

const ALIKE = "relu relu6 elu selu gelu swish sigmoid mish tanh softplus softsign softmax".split(
  " ",
);

const ACTIVATIONS = new Map<string, Activation>([
  ...ALIKE.map((name) => [name, (x: Tensor) => own(name, x)] as const),
  ["linear", (x) => x],
  ["silu", (x) => own("swish", x)],
  ["celu", (x) => own("elu", x)],
  ["leaky_relu", (x) => own({ leakyRelu: { alpha: 0.2 } }, x)],
  ["hard_sigmoid", hardSigmoid],
  ["hard_silu", hardSwish],
  ["hard_swish", hardSwish],
  ["hard_tanh", (x) => clip(x, -1, 1)],
  ["exponential", (x) => exp(x)],
  ["log_softmax", logSoftmax],
  ["log_sigmoid", (x) => negate(softplus(negate(x)))],
]);

export const activationName = z.enum([...ACTIVATIONS.keys()]);
export const activationOption = activationName.nullish().transform((name) => name ?? "linear");

export function applyActivation(name: string, x: Tensor, dialect: Dialect): Tensor {
  return valueAt(ACTIVATIONS, name)(x, dialect);
}

export const activationLayers: Definitions = {
  Activation: define(
    { activation: activationOption },
    {
      keepsMask: true,
      build: ({ x, dialect }, { activation }) => applyActivation(activation, x, dialect),
    },
  ),
  ReLU: define(
    {
      max_value: z.number().nullish(),
      negative_slope: z.number().default(0),
      threshold: z.number().default(0),
    },
    {
      keepsMask: true,
      build({ x }, { max_value: highest, negative_slope: slope, threshold }) {
        const isPlain = slope === 0 && threshold === 0;
        const below = multiply(subtract(x, threshold), slope);
        const result = isPlain ? relu(x) : where(less(threshold, x), x, below);
        return highest == null ? result : minimum(result, highest);
      },
    },
  ),
  LeakyReLU: define(
    { alpha: z.number().default(0.3), negative_slope: z.number().optional() },
    {
      keepsMask: true,
      build: ({ x }, { alpha, negative_slope }) =>
        where(less(0, x), x, multiply(x, negative_slope ?? alpha)),
    },
  ),
  ELU: define(
    { alpha: z.number().default(1) },
    { keepsMask: true, build: ({ x }, { alpha }) => own({ elu: { alpha } }, x) },
  ),
  ThresholdedReLU: define(
    { theta: z.number().default(1) },
    { keepsMask: true, build: ({ x }, { theta }) => where(less(theta, x), x, 0) },
  ),
  PReLU: define(
    { shared_axes: z.array(z.int().nullable()).nullish() },
    {
      keepsMask: true,
      weights: () => ["alpha"],
      build({ x, weight }, { shared_axes: shared }) {
        const shape = x.shape.map((size, axis) => (shared?.includes(axis) ? 1 : size)).slice(1);
        return add(relu(x), multiply(minimum(x, 0), weight("alpha", shape)));
      },
    },
  ),
  Softmax: define(
    { axis: axisList.refine((axes) => axes.length === 1).default([-1]) },
    {
      build({ x, mask, unsupported }, { axis }) {
        if (mask !== undefined) {
          throw unsupported("a mask");
        }
        const along = resolveAxis("softmax", itemAt(axis, 0), x.shape);
        const isLast = along === x.shape.length - 1;
        return isLast ? softmax(x) : swapAxes(softmax(swapAxes(x, along, -1)), along, -1);
      },
    },
  ),
};
