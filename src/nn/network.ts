import * as z from "zod";
import type { Shape } from "../graph/shape.js";
import { type StoredGraph, storeGraph } from "../graph/stored.js";
import { valueAt } from "../support/lists.js";
import { configLayers, drawBlueprint, type NetworkInterface } from "./blueprint.js";
import type { Target } from "./loss.js";
import { countValues, type Parameter } from "./parameters.js";
import { type Trace, trace } from "./trace.js";

export type { Target };

export const networkOptions = z.strictObject({
  layers: z
    .array(configLayers.choice())
    .describe("From the inputs on. An output layer is added for each target that has none."),
});

export type NetworkOptions = z.output<typeof networkOptions>;

interface LayerFigures {
  readonly name: string;
  readonly type: string;
  readonly outputShape: Shape;
  readonly parameters: number;
}

export interface Network {
  /** Running statistics too. */
  readonly parameters: readonly Parameter[];
  readonly parameterCount: number;
  readonly layers: readonly LayerFigures[];
  /** The forward graph for prediction. Its outputs are named as the targets. */
  readonly graph: StoredGraph;
  trace(training: boolean): Trace;
}

export function buildNetwork(options: NetworkOptions, ends: NetworkInterface): Network {
  const blueprint = drawBlueprint(options.layers, ends);
  const { predictions, parameters: variables, activations } = trace(blueprint, false);
  const parameters = [...variables.keys()];
  return {
    parameters,
    parameterCount: countValues(parameters),
    layers: blueprint.layers.map(({ name, type }) => ({
      name,
      type,
      outputShape: valueAt(activations, name).shape,
      parameters: countValues(parameters.filter(({ layer }) => layer === name)),
    })),
    graph: storeGraph(predictions, activations),
    trace: (training) => trace(blueprint, training),
  };
}
