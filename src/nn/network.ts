import * as z from "zod";
import type { Shape } from "../graph/shape.js";
import { type StoredGraph, storeGraph } from "../graph/stored.js";
import { ConfigError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import { type Definition, Registry } from "../support/registry.js";
import { layers } from "./layers/index.js";
import { output } from "./layers/output.js";
import type { Target } from "./loss.js";
import { countValues, type Parameter } from "./parameters.js";
import { type Blueprint, type PlacedLayer, type Trace, trace } from "./trace.js";

export type { Target };

const anyLayer = new Registry<Definition>("layer", [...layers.entries, output]);

export const networkOptions = z.strictObject({
  layers: z
    .array(anyLayer.choice())
    .describe("From the input on. An output layer is added if the last one is not one."),
});

export type NetworkOptions = z.output<typeof networkOptions>;

/** What the data gives a network, and what it wants back. */
export interface NetworkInterface {
  /** The shape of one example. */
  readonly inputs: Readonly<Record<string, { readonly shape: readonly number[] }>>;
  readonly targets: Readonly<Record<string, Target>>;
}

interface LayerFigures {
  readonly name: string;
  readonly type: string;
  readonly outputShape: Shape;
  readonly parameters: number;
}

export interface Network {
  readonly parameters: readonly Parameter[];
  readonly parameterCount: number;
  readonly layers: readonly LayerFigures[];
  /** The forward graph for prediction. Its outputs are named as the targets. */
  readonly graph: StoredGraph;
  trace(training: boolean): Trace;
}

export function buildNetwork(options: NetworkOptions, ends: NetworkInterface): Network {
  const blueprint = draw(options, ends);
  const { prediction, parameters: variables, outputShapes } = trace(blueprint, false);
  const parameters = [...variables.keys()];
  return {
    parameters,
    parameterCount: countValues(parameters),
    layers: [...blueprint.hidden, blueprint.output].map(({ name, type }) => ({
      name,
      type,
      outputShape: valueAt(outputShapes, name),
      parameters: countValues(parameters.filter(({ layer }) => layer === name)),
    })),
    graph: storeGraph(new Map([[blueprint.target.name, prediction]])),
    trace: (training) => trace(blueprint, training),
  };
}

function draw(options: NetworkOptions, { inputs, targets }: NetworkInterface): Blueprint {
  const placed = nameLayers(options);
  const last = placed.at(-1)?.type === output.name ? placed.pop() : undefined;
  const misplaced = placed.find(({ type }) => type === output.name);
  if (misplaced !== undefined) {
    throw new ConfigError({
      code: "misplaced-output",
      path: misplaced.path,
      message: "an output layer must be the last one",
      hint: "Move it to the end, or make it a dense layer.",
    });
  }
  const [inputName, { shape }] = itemAt(Object.entries(inputs), 0);
  const [targetName, type] = itemAt(Object.entries(targets), 0);
  return {
    input: { name: inputName, shape },
    hidden: placed,
    output: {
      name: output.name,
      type: output.name,
      options: output.options.parse(last?.options ?? {}),
      path: last?.path ?? ["network", "layers"],
    },
    target: { name: targetName, type },
  };
}

/** dense1, dropout1, dense2… */
function nameLayers(options: NetworkOptions): PlacedLayer[] {
  const counts = new Map<string, number>();
  return options.layers.map((choice, index) => {
    const { entry, options: given } = anyLayer.resolve(choice);
    const type = entry.name;
    const count = (counts.get(type) ?? 0) + 1;
    counts.set(type, count);
    return {
      name: `${type}${count}`,
      type,
      options: given,
      path: ["network", "layers", index, type],
    };
  });
}
