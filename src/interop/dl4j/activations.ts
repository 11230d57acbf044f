// ND4J's activation functions as they predict. Several differ from their namesakes elsewhere.

import type { Tensor } from "../../graph/tensor.js";
import { activations } from "../../nn/activations.js";
import type { LayerScope } from "../../nn/layer.js";
import {
  abs,
  add,
  divide,
  maximum,
  minimum,
  multiply,
  multiplyAdd,
  relu,
  sign,
  square,
  subtract,
} from "../../ops/arithmetic.js";
import { sigmoid, tanh } from "../../ops/functions.js";
import { less, where } from "../../ops/logic.js";
import type { Choice } from "../../support/registry.js";
import { readBy, type Settings } from "./settings.js";

export type Activation = (x: Tensor) => Tensor;

function own(choice: Choice | string): Activation {
  const { entry, options } = activations.resolve(choice);
  return (x) => entry.apply(x, options, { training: false } as LayerScope);
}

function readRelu(settings: Settings): Activation {
  const [threshold, slope] = [settings.number("threshold", 0), settings.number("negativeSlope", 0)];
  const limit = settings.has("max") ? settings.number("max") : undefined;
  return (x) => {
    const isPlain = threshold === 0 && slope === 0;
    const below = multiply(subtract(x, threshold), slope);
    const result = isPlain ? relu(x) : where(less(x, threshold), below, x);
    return limit === undefined ? result : minimum(result, limit);
  };
}

function rationalTanh(x: Tensor): Tensor {
  const y = multiply(x, 2 / 3);
  const series = multiplyAdd(square(square(y)), 1.41645, add(add(abs(y), 1), square(y)));
  return multiply(multiply(sign(y), subtract(1, divide(1, series))), 1.7159);
}

/** ND4J cubes the coefficient together with x. */
function preciseGelu(x: Tensor): Tensor {
  const inner = multiplyAdd(multiply(square(x), x), 0.044715 ** 3, x);
  return multiply(multiply(x, 0.5), add(tanh(multiply(inner, Math.sqrt(2 / Math.PI))), 1));
}

const READERS: Readonly<Record<string, (settings: Settings) => Activation>> = {
  ActivationCube: () => own("cube"),
  ActivationELU: (settings) => own({ elu: { alpha: settings.number("alpha", 1) } }),
  ActivationGELU: (settings) =>
    settings.flag("precise", false) ? preciseGelu : (x) => multiply(x, sigmoid(multiply(x, 1.702))),
  ActivationHardSigmoid: () => own("hardSigmoid"),
  ActivationHardTanH: () => own("hardTanh"),
  ActivationIdentity: () => own("identity"),
  ActivationLReLU: (settings) => own({ leakyRelu: { alpha: settings.number("alpha", 0.01) } }),
  ActivationMish: () => own("mish"),
  ActivationRationalTanh: () => rationalTanh,
  ActivationRectifiedTanh: () => (x) => relu(tanh(x)),
  ActivationReLU: readRelu,
  ActivationReLU6: () => own("relu6"),
  ActivationRReLU(settings) {
    // Outside training ND4J uses the mean slope as a floor.
    const floor = (settings.number("l", 1 / 8) + settings.number("u", 1 / 3)) / 2;
    return (x) => maximum(x, floor);
  },
  ActivationSELU: () => own("selu"),
  ActivationSigmoid: () => own("sigmoid"),
  ActivationSoftmax: () => own("softmax"),
  ActivationSoftPlus: () => own("softplus"),
  ActivationSoftSign: () => own("softsign"),
  ActivationSwish: () => own("swish"),
  ActivationTanH: () => own("tanh"),
  ActivationThresholdedReLU: (settings) =>
    own({ thresholdedRelu: { threshold: settings.number("theta", 1) } }),
};

/** A softmax works along the last axis of whatever it is given. */
export function readActivation(layer: Settings, key = "activationFn"): Activation {
  return layer.has(key) ? readBy(READERS, layer.child(key)) : own("identity");
}

export function isSoftmax(layer: Settings): boolean {
  return layer.has("activationFn") && layer.child("activationFn").type === "ActivationSoftmax";
}

/** Layers that are written in SameDiff store a word, and compute these as ND4J does. */
export function readNamedActivation(layer: Settings): Activation {
  const names = {
    IDENTITY: "identity",
    RELU: "relu",
    TANH: "tanh",
    SIGMOID: "sigmoid",
    SOFTPLUS: "softplus",
    SOFTSIGN: "softsign",
    ELU: "elu",
    SELU: "selu",
    SWISH: "swish",
    HARDTANH: "hardTanh",
  } as const;
  return own(names[layer.choice("activation", Object.keys(names) as (keyof typeof names)[])]);
}
