// Every layer by its class, and the layers that wrap another.

import * as z from "zod";
import { elementCount } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, multiply, subtract } from "../../../ops/arithmetic.js";
import { gather } from "../../../ops/gather.js";
import { sizeOf } from "../../../ops/leaves.js";
import { cast } from "../../../ops/logic.js";
import { reshape } from "../../../ops/shaping.js";
import { concat } from "../../../ops/slicing.js";
import { itemAt } from "../../../support/lists.js";
import type { CustomLayer, ImportContext } from "../../importer.js";
import { readBy, type Settings } from "../settings.js";
import { type Rules, type Step, tensorStep } from "../step.js";
import { TRAINING_ATTRIBUTES } from "../training.js";
import { fromSource, plain, toSource } from "../value.js";
import { attentionLayers } from "./attention.js";
import { convolutionLayers } from "./convolution.js";
import { denseLayers } from "./dense.js";
import { normalizationLayers } from "./normalization.js";
import { poolingLayers } from "./pooling.js";
import {
  bothWays,
  onePass,
  type RecurrentLayer,
  recurrentCells,
  recurrentLayers,
} from "./recurrent.js";
import { spatialLayers } from "./spatial.js";
import { variationalAutoencoder } from "./variational.js";

/** These name a layer, repeat what follows from its input, or choose among equal routines. */
const IDLE_ATTRIBUTES = [
  ...["layerName", "nin", "nout", "timeDistributedFormat", "layerParams", "helperAllowFallback"],
  ...["cudnnAlgoMode", "cudnnAllowFallback", "cudnnFwdAlgo", "cudnnBwdDataAlgo"],
  "cudnnBwdFilterAlgo",
];

const JOINS = {
  ADD: add,
  MUL: multiply,
  AVERAGE: (forward: Tensor, backward: Tensor) => multiply(add(forward, backward), 0.5),
  CONCAT: (forward: Tensor, backward: Tensor) => concat([forward, backward], -1),
} as const;

export function lastStep(x: Tensor): Tensor {
  return gather(x, subtract(cast(sizeOf(itemAt(x.shape, 1)), "int32"), 1), 1);
}

function prepared(layer: Settings): Settings {
  layer.pass(...IDLE_ATTRIBUTES, ...TRAINING_ATTRIBUTES);
  return layer;
}

function wrappedCell(wrapper: Settings, key: string): RecurrentLayer {
  const inner = wrapper.child(key);
  if (!Object.hasOwn(recurrentCells, inner.type)) {
    throw wrapper.refuse(`${inner.type} inside`);
  }
  return readBy(recurrentCells, prepared(inner));
}

function wrapped(wrapper: Settings, key = "underlying"): Step {
  return readBy(LAYERS, prepared(wrapper.child(key)));
}

const LAYERS: Rules = {
  ...denseLayers,
  ...normalizationLayers,
  ...convolutionLayers,
  ...poolingLayers,
  ...spatialLayers,
  ...recurrentLayers,
  ...attentionLayers,
  VariationalAutoencoder: variationalAutoencoder,
  FrozenLayer: (settings) => wrapped(settings, "layer"),
  FrozenLayerWithBackprop: (settings) => wrapped(settings),
  Bidirectional(settings) {
    settings.pass("rnndataFormat");
    const join = JOINS[settings.choice("mode", ["ADD", "MUL", "AVERAGE", "CONCAT"])];
    return bothWays(wrappedCell(settings, "fwd"), wrappedCell(settings, "bwd"), join);
  },
  MaskZeroLayer: (settings) =>
    onePass(wrappedCell(settings, "underlying"), {
      maskedValue: settings.number("maskingValue", 0),
    }),
  LastTimeStep(settings) {
    const inner = wrapped(settings);
    return {
      expects: inner.expects,
      build: (inputs, scope) => plain(lastStep(inner.build(inputs, scope).tensor)),
    };
  },
  TimeDistributed(settings) {
    const inner = wrapped(settings);
    const channelsFirst = settings.isChannelsFirst("rnnDataFormat");
    return tensorStep({ ...inner.expects, rank: 3, channelsFirst }, (x, scope) => {
      const leading = x.shape.slice(0, 2);
      const rows = plain(reshape(x, [elementCount(leading), -1]));
      return reshape(toSource(inner.build([rows], scope)), [...leading, -1]);
    });
  },
};

/** The file does not give the shapes of a custom layer's parameters, so only a dense layer's do. */
export function customStep(
  name: string,
  settings: Settings,
  variables: readonly string[],
  custom: CustomLayer,
): Step {
  if (!["", "W", "W,b"].includes(variables.join())) {
    throw settings.refuse("parameters other than W and b");
  }
  const shapes = variables.map((variable) =>
    variable === "W" ? [settings.count("nin"), settings.count("nout")] : [settings.count("nout")],
  );
  return {
    expects: variables.length > 0 ? { rank: 2, channels: settings.count("nin") } : {},
    build(inputs, { parameters }) {
      const weights = variables.map((variable, at) =>
        parameters.take(variable, itemAt(shapes, at), { role: at === 0 ? "weight" : "bias" }),
      );
      const result = custom({ name, inputs: inputs.map(toSource), config: settings.json, weights });
      return fromSource(result, inputs[0]?.channelsFirst ?? false);
    },
  };
}

/** A plugin may name a class with or without its package. */
export function pluginFor({ type }: Settings, context: ImportContext): CustomLayer | undefined {
  return context.customLayer(type) ?? context.customLayer(type.replace(/.*[.$]/, ""));
}

/** `holder` is the configuration that holds the layer, and lists its parameters. */
export function readLayer(name: string, holder: Settings, context: ImportContext): Step {
  const layer = holder.child("layer");
  const custom = Object.hasOwn(LAYERS, layer.type) ? undefined : pluginFor(layer, context);
  return custom === undefined
    ? readBy(LAYERS, prepared(layer))
    : customStep(name, layer, holder.get("variables", z.array(z.string()), []), custom);
}
