import { findLayer } from "../../compiler/prediction-graph.js";
import { withNestedNodes } from "../../graph/block.js";
import { restoreWithLayers, storeGraph } from "../../graph/stored.js";
import { nodesUnder } from "../../graph/tensor.js";
import { type ModelContents, requireGraph, type SavedModel } from "../../model/zip.js";
import { ops } from "../../ops/index.js";
import { leafOf } from "../../ops/leaves.js";
import { blaming } from "../kinds/running.js";
import { ENCODER } from "./name.js";

/** The layer and all that leads to it, with the whole pipeline and no other weights. */
export function cutAtLayer(saved: SavedModel, layer: string): ModelContents {
  requireGraph(saved);
  const { file, config, pipeline, dataFingerprint } = saved;
  const { layers } = blaming(file, () => restoreWithLayers(saved.graph, ops));
  const output = blaming(file, () => findLayer(layers, layer));
  const tensors = new Set(withNestedNodes(nodesUnder([output])).flatMap((node) => node.outputs));
  const leaves = new Set([...tensors].map((tensor) => leafOf(tensor)?.name));
  const kept = new Map([...layers].filter(([, tensor]) => tensors.has(tensor)));
  return {
    task: ENCODER,
    dataFingerprint,
    layers: saved.layers.filter(({ name }) => kept.has(name)),
    config: { name: config.name, task: ENCODER, layer, plugins: config.plugins },
    pipeline,
    graph: storeGraph(new Map([[layer, output]]), kept),
    weights: new Map([...saved.weights].filter(([name]) => leaves.has(name))),
  };
}
