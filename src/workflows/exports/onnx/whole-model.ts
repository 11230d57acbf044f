// The pipeline, the network and the task's reading of its outputs, as one ONNX graph.

import { BATCH } from "../../../graph/dims.js";
import type { OnnxBuilder, Value } from "../../../interop/to-onnx/builder.js";
import { addNetwork, type Network, placeholdersOf } from "../../../interop/to-onnx/network.js";
import type { SavedModel } from "../../../model/zip.js";
import { modelAdditions } from "../../../plugins/model-plugins.js";
import { valueAt } from "../../../support/lists.js";
import { withAdditions } from "../../../support/registry.js";
import { loadThreshold } from "../../../tasks/autoencoder/decision.js";
import { SCORE } from "../../../tasks/autoencoder/detector.js";
import { autoencoder } from "../../../tasks/autoencoder/index.js";
import { ENCODER } from "../../../tasks/encoder/name.js";
import { tasks } from "../../../tasks/index.js";
import { kindOfPipeline } from "../../../tasks/kinds/index.js";
import { isPolicy } from "../../../tasks/reinforcement/kind.js";
import { headsOf } from "../../../tasks/supervised/model.js";
import type { SupervisedTask } from "../../../tasks/supervised/task.js";
import { FEEDS } from "./feeds.js";
import { addHead } from "./heads.js";
import { addPolicy } from "./policy.js";

function supervisedTaskOf({ task: name }: SavedModel): SupervisedTask | undefined {
  const task = tasks.find(name);
  return task !== undefined && "heads" in task ? (task as SupervisedTask) : undefined;
}

function addScores(onnx: OnnxBuilder, saved: SavedModel, given: Value): void {
  const score = onnx.reshape(given, [BATCH]);
  const isAnomaly = onnx.op("Greater", [onnx.cast(score, "float64"), loadThreshold(saved)]);
  onnx.output(SCORE, score, [BATCH]);
  onnx.output("anomaly", isAnomaly, [BATCH]);
}

/** What cannot be expressed is left in the builder's `refused`. */
export async function addWholeModel(
  onnx: OnnxBuilder,
  saved: SavedModel,
  network: Network,
): Promise<void> {
  if (isPolicy(saved.pipeline)) {
    return addPolicy(onnx, saved, network);
  }
  const { task } = saved;
  const supervised = supervisedTaskOf(saved);
  if (supervised === undefined && task !== autoencoder.name && task !== ENCODER) {
    onnx.refuse(`the pipeline of the task ${task}`);
    return;
  }
  // A plugin's transforms are only named, and none of its code runs.
  const additions = await modelAdditions(saved, undefined);
  await withAdditions(additions, () => addParts(onnx, saved, network, supervised));
}

async function addParts(
  onnx: OnnxBuilder,
  saved: SavedModel,
  network: Network,
  supervised: SupervisedTask | undefined,
): Promise<void> {
  const { file, task } = saved;
  const kind = kindOfPipeline(saved.pipeline, file);
  const pipeline = await kind.openPipeline(saved.pipeline, file);
  const feed = pipeline.text?.feed === "precedingText" ? undefined : FEEDS.get(kind.name);
  if (feed === undefined) {
    onnx.refuse(`this model's way of reading ${kind.name}`);
    return;
  }
  const feeds = await feed({ onnx, pipeline, placeholders: placeholdersOf(network), file });
  const results = addNetwork(onnx, network, feeds);
  if (supervised !== undefined) {
    const heads = headsOf(supervised, saved, pipeline);
    for (const head of heads) {
      const { name } = head.target;
      const given = onnx.cast(valueAt(results, name), "float64");
      const axes = valueAt(network.outputs, name).shape.slice(0, -1);
      addHead({ onnx, head, given, axes, qualifier: heads.length > 1 ? `[${name}]` : "" });
    }
  } else if (task === autoencoder.name) {
    addScores(onnx, saved, valueAt(results, SCORE));
  } else {
    for (const [name, value] of results) {
      onnx.output(name, value, valueAt(network.outputs, name).shape);
    }
  }
}
