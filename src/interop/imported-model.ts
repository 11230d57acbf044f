// An imported network as a model zip holds it: a graph, its weights, and no pipeline.

import * as z from "zod";
import { cropShare } from "../data/images/options.js";
import { IMAGE_FITS } from "../data/images/types.js";
import { withNestedNodes } from "../graph/block.js";
import { dtypeSchema, fixedCount, sameShape, shapeSchema } from "../graph/shape.js";
import { refuseNewerGraph, restoreWithLayers, storeGraph } from "../graph/stored.js";
import { nodesUnder, type Tensor } from "../graph/tensor.js";
import { damagedModel, parseStored } from "../model/damage.js";
import type { LayerSummary } from "../model/manifest.js";
import type { ModelContents } from "../model/zip.js";
import { ops } from "../ops/index.js";
import { leafOf } from "../ops/leaves.js";
import { quote } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import { IMPORTED } from "./imported-task.js";
import type { ImportedNetwork } from "./importer.js";

const choice = z.union([z.string(), z.record(z.string(), z.unknown())]);

/** What stands in `pipeline.json`. */
const outlineSchema = z.strictObject({
  version: z.literal(1),
  kind: z.literal("tensors"),
  inputs: z.array(
    z.strictObject({
      name: z.string(),
      shape: shapeSchema,
      dtype: dtypeSchema,
      channelsFirst: z.boolean(),
    }),
  ),
  layers: z.array(
    z.strictObject({
      name: z.string(),
      type: z.string(),
      dropout: z.number().min(0).lt(1).optional(),
    }),
  ),
  weights: z.array(
    z.strictObject({
      name: z.string(),
      role: z.enum(["weight", "bias", "scale", "state"]),
      layer: z.string(),
    }),
  ),
  preprocessing: z.string().optional(),
  /** How images of other proportions were brought to its size in training. */
  fit: z.enum(IMAGE_FITS).optional(),
  cropShare: cropShare.optional(),
  training: z.strictObject({ loss: choice.optional(), optimizer: choice.optional() }),
});

export type ImportedOutline = z.output<typeof outlineSchema>;

export interface ImportOrigin {
  readonly format: string;
  readonly version: string;
}

/** All of an imported model but the values of its weights. */
export type ImportedStructure = Pick<ModelContents, "pipeline" | "graph">;

export function contentsOf(network: ImportedNetwork, origin: ImportOrigin): ModelContents {
  const owners = ownersOfWeights(network);
  const outline: ImportedOutline = {
    version: 1,
    kind: "tensors",
    inputs: [...network.inputs].map(([name, { tensor, channelsFirst }]) => {
      return { name, shape: tensor.shape, dtype: tensor.dtype, channelsFirst };
    }),
    layers: [...network.layers].map(([name, { type, dropout }]) => ({ name, type, dropout })),
    weights: [...network.weights].map(([name, { role }]) => {
      return { name, role, layer: valueAt(owners, name) };
    }),
    preprocessing: network.preprocessing,
    training: network.training,
  };
  const results = new Map([...network.layers].map(([name, { output }]) => [name, output]));
  return {
    task: IMPORTED,
    dataFingerprint: "",
    layers: summariseLayers(network),
    config: { task: IMPORTED, source: origin },
    pipeline: outline,
    graph: storeGraph(network.outputs, results),
    weights: new Map(
      [...network.weights].map(([name, { shape, data }]) => [name, { shape, data }]),
    ),
  };
}

/** A weight that was made outside any layer belongs to the first layer that depends on it. */
function ownersOfWeights({ layers, weights }: ImportedNetwork): Map<string, string> {
  const firstReaders = new Map<string | undefined, string>();
  const seen = new Set<Tensor>();
  for (const [layer, { output }] of layers) {
    const nodes = nodesUnder([output], (tensor) => seen.has(tensor));
    for (const tensor of nodes.flatMap(({ outputs }) => outputs)) {
      seen.add(tensor);
      firstReaders.set(leafOf(tensor)?.name, layer);
    }
  }
  const last = [...layers.keys()].at(-1) ?? "";
  return new Map(
    [...weights].map(([name, { layer }]) => [
      name,
      layers.has(layer) ? layer : (firstReaders.get(name) ?? last),
    ]),
  );
}

export function summariseLayers(network: ImportedNetwork): LayerSummary[] {
  const { layers, weights } = network;
  const owners = ownersOfWeights(network);
  const counts = new Map<string, number>();
  for (const [name, { shape }] of weights) {
    const owner = valueAt(owners, name);
    counts.set(owner, (counts.get(owner) ?? 0) + fixedCount(shape));
  }
  return [...layers].map(([name, { type, output }]) => {
    return { name, type, outputShape: output.shape, parameters: counts.get(name) ?? 0 };
  });
}

function outlineOf({ pipeline }: ImportedStructure, file: string): ImportedOutline {
  return parseStored(outlineSchema, pipeline, { file, entry: "pipeline.json" });
}

/** Restores the graph, and checks that each of its leaves is a listed input or a stored weight. */
export function restoreImported(
  contents: ImportedStructure & Pick<ModelContents, "weights">,
  file: string,
): ReturnType<typeof restoreWithLayers> & { readonly outline: ImportedOutline } {
  const outline = outlineOf(contents, file);
  refuseNewerGraph(contents.graph, file);
  const graph = restoreWithLayers(contents.graph, ops);
  const nodes = withNestedNodes(nodesUnder([...graph.outputs.values(), ...graph.layers.values()]));
  for (const tensor of nodes.flatMap(({ outputs }) => outputs)) {
    const leaf = leafOf(tensor);
    if (leaf === undefined) {
      continue;
    }
    const input = outline.inputs.find(({ name }) => name === leaf.name);
    const shape = leaf.isVariable ? contents.weights.get(leaf.name)?.shape : input?.shape;
    const dtype = leaf.isVariable ? "float32" : input?.dtype;
    if (shape === undefined || !sameShape(shape, tensor.shape) || dtype !== tensor.dtype) {
      throw damagedModel(file, `its graph needs ${quote(leaf.name)}, which is missing or differs`);
    }
  }
  return { ...graph, outline };
}
