import * as z from "zod";
import type { Shape } from "../graph/shape.js";
import { type StoredGraph, storeGraph } from "../graph/stored.js";
import { ConfigError } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import { baseOptions } from "./base-options.js";
import { type Blueprint, drawBlueprint, type NetworkInterface } from "./blueprint.js";
import { configLayers } from "./config-layers.js";
import type { Target } from "./loss.js";
import { countValues, type Parameter } from "./parameters.js";
import { type Trace, type TraceSettings, trace } from "./trace.js";

export type { Target };

export const networkOptions = z.strictObject({
  base: baseOptions.optional().describe("A trained network to start from."),
  layers: z
    .array(configLayers.choice())
    .default([])
    .describe(
      "From the inputs on, or after `base` less its classifier. An output layer is added for each target that has none.",
    ),
});

export type NetworkOptions = z.output<typeof networkOptions>;

interface LayerFigures {
  readonly name: string;
  readonly type: string;
  readonly outputShape: Shape;
  readonly parameters: number;
}

export interface Network {
  /** Absent from a graph that was built by hand. */
  readonly ends?: NetworkInterface;
  /** Running statistics too. */
  readonly parameters: readonly Parameter[];
  readonly parameterCount: number;
  readonly layers: readonly LayerFigures[];
  /** By layer: the layers and inputs that it reads. */
  readonly sources?: ReadonlyMap<string, readonly string[]>;
  /** The forward graph for prediction. Its outputs are named as the targets. */
  readonly graph: StoredGraph;
  /** Set if a layer needs series of one length. The network then takes that length only. */
  readonly fixedLength?: number;
  trace(training: boolean, settings?: TraceSettings): Trace;
}

export function buildNetwork(options: NetworkOptions, ends: NetworkInterface): Network {
  if (options.base !== undefined && ends.base === undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: ["network", "base"],
      message: "network.base is for classification, regression and detection",
      hint: "Remove it.",
    });
  }
  const blueprint = drawBlueprint(options.layers, ends);
  try {
    return networkOf(blueprint);
  } catch (error) {
    const { sequence } = Object.values(ends.inputs).find((input) => input.sequence) ?? {};
    if (!(error instanceof ConfigError) || sequence?.equalLength === undefined) {
      throw error;
    }
    return networkOf({ ...blueprint, fixedLength: sequence.equalLength });
  }
}

function networkOf(blueprint: Blueprint): Network {
  const { predictions, parameters: variables, activations } = trace(blueprint, false);
  const parameters = [...variables.keys()];
  const placed = [...blueprint.baseLayers, ...blueprint.layers];
  return {
    ends: blueprint,
    parameters,
    parameterCount: countValues(parameters),
    layers: placed.map(({ name, type }) => ({
      name,
      type,
      outputShape: valueAt(activations, name).shape,
      parameters: countValues(parameters.filter(({ layer }) => layer === name)),
    })),
    sources: new Map(placed.map(({ name, inputs }) => [name, inputs])),
    fixedLength: blueprint.fixedLength,
    graph: storeGraph(predictions, activations),
    trace: (training, settings) => trace(blueprint, training, settings),
  };
}
