// Layers that treat each row, step or pixel alike.

import * as z from "zod";
import { TIME } from "../../../graph/dims.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, divide, multiply, subtract } from "../../../ops/arithmetic.js";
import { sqrt } from "../../../ops/functions.js";
import { gather } from "../../../ops/gather.js";
import { cast, less, where } from "../../../ops/logic.js";
import { matmul } from "../../../ops/matmul.js";
import { mean, variance } from "../../../ops/reductions.js";
import { reshape } from "../../../ops/shaping.js";
import { itemAt, range } from "../../../support/lists.js";
import { readActivation } from "../activations.js";
import type { Parameters } from "../parameters.js";
import { count, type Settings } from "../settings.js";
import { type Expectation, onlyInput, type Rules, type Step, tensorStep } from "../step.js";
import { toSource } from "../value.js";
import { activated } from "./activated.js";

const ROWS: Expectation = { rank: 2 };

export function affine(
  x: Tensor,
  parameters: Parameters,
  [features, units]: readonly [number, number],
  prefix = "",
): Tensor {
  const product = matmul(x, parameters.take(`${prefix}W`, [features, units]));
  return add(product, parameters.take(`${prefix}b`, [units], { role: "bias" }));
}

function standardized(x: Tensor): Tensor {
  const along = { axes: -1, keepDims: true };
  return divide(subtract(x, mean(x, along)), add(sqrt(variance(x, along)), 1e-12));
}

/** `unused` counts the parameters after the layer's own that no prediction reads. */
function dense(settings: Settings, format: Expectation = ROWS, unused = 0): Step {
  const [features, units] = [settings.count("nin"), settings.count("nout")];
  const [hasBias, hasNorm] = [settings.flag("hasBias", true), settings.flag("hasLayerNorm", false)];
  const activation = readActivation(settings);
  return tensorStep({ ...format, channels: features }, (x, { parameters }) => {
    const product = matmul(x, parameters.take("W", [features, units]));
    const bias = hasBias ? parameters.take("b", [units], { role: "bias" }) : undefined;
    const gain = hasNorm ? parameters.take("g", [units], { role: "scale" }) : undefined;
    parameters.skip(unused);
    const scaled = gain === undefined ? product : multiply(standardized(product), gain);
    return activation(bias === undefined ? scaled : add(scaled, bias));
  });
}

function lossOnly(settings: Settings, format: Expectation): Step {
  return tensorStep(format, readActivation(settings));
}

function formatOf(settings: Settings, key: string, rank: number): Expectation {
  return { rank, channelsFirst: settings.isChannelsFirst(key) };
}

function lookUp(settings: Settings): (indices: Tensor, parameters: Parameters) => Tensor {
  const [entries, units] = [settings.count("nin"), settings.count("nout")];
  const hasBias = settings.flag("hasBias", true);
  const activation = readActivation(settings);
  return (indices, parameters) => {
    const rows = gather(parameters.take("W", [entries, units]), cast(indices, "int32"));
    return activation(hasBias ? add(rows, parameters.take("b", [units], { role: "bias" })) : rows);
  };
}

function embeddingSequence(settings: Settings): Step {
  const embed = lookUp(settings);
  const channelsFirst = settings.isChannelsFirst("outputFormat");
  const length = settings.get("inputLength", z.int(), 1);
  const isOpen = settings.flag("inferInputLength", false) || length <= 1;
  return {
    expects: { rank: 2, channels: isOpen ? TIME : length },
    build(inputs, { parameters }) {
      const given = toSource(onlyInput(inputs));
      const indices = reshape(given, [itemAt(given.shape, 0), -1]);
      return { tensor: embed(indices, parameters), channelsFirst };
    },
  };
}

function prelu(settings: Settings): Step {
  const written = settings.get("inputShape", z.array(count).min(1));
  const shared = settings.get("sharedAxes", z.array(count), []);
  const shape = written.map((size, axis) => (shared.includes(axis + 1) ? 1 : size));
  settings.pass("activationFn");
  return {
    expects: { rank: shape.length + 1, channels: shape.length === 1 ? shape[0] : undefined },
    build(inputs, { parameters }) {
      const { tensor, channelsFirst } = onlyInput(inputs);
      const axes = channelsFirst ? [...range(shape.length).slice(1), 0] : undefined;
      const slope = parameters.take("W", shape, { role: "scale", axes });
      return { tensor: where(less(tensor, 0), multiply(tensor, slope), tensor), channelsFirst };
    },
  };
}

export const denseLayers: Rules = {
  DenseLayer: (settings) => dense(settings),
  OutputLayer: (settings) => dense(settings),
  RnnOutputLayer: (settings) => dense(settings, formatOf(settings, "rnnDataFormat", 3)),
  CenterLossOutputLayer(settings) {
    settings.pass("alpha", "lambda", "gradientCheck");
    return dense(settings, ROWS, settings.count("nin") * settings.count("nout"));
  },
  AutoEncoder(settings) {
    settings.pass("corruptionLevel", "sparsity", "lossFunction", "visibleBiasInit");
    return dense(settings, ROWS, settings.count("nin"));
  },
  LossLayer: (settings) =>
    activated(
      settings,
      tensorStep({}, (x) => x),
    ),
  RnnLossLayer: (settings) => lossOnly(settings, formatOf(settings, "rnnDataFormat", 3)),
  CnnLossLayer: (settings) => lossOnly(settings, formatOf(settings, "format", 4)),
  Cnn3DLossLayer: (settings) => lossOnly(settings, formatOf(settings, "dataFormat", 5)),
  ActivationLayer: (settings) =>
    activated(
      settings,
      tensorStep({}, (x) => x),
    ),
  DropoutLayer(settings) {
    settings.pass("activationFn");
    return tensorStep({}, (x) => x);
  },
  MaskLayer: () => tensorStep({}, (x) => x),
  ElementWiseMultiplicationLayer(settings) {
    const channels = settings.count("nin");
    const step = tensorStep({ rank: 2, channels }, (x, { parameters }) => {
      const scaled = multiply(x, parameters.take("W", [channels]));
      return add(scaled, parameters.take("b", [channels], { role: "bias" }));
    });
    return activated(settings, step);
  },
  EmbeddingLayer(settings) {
    const embed = lookUp(settings);
    return tensorStep({ rank: 2, channels: 1 }, (x, { parameters }) =>
      embed(reshape(x, x.shape.slice(0, 1)), parameters),
    );
  },
  EmbeddingSequenceLayer: embeddingSequence,
  PReLULayer: prelu,
};
