// A model zip as a runner holds it.

import { parse } from "node:path";
import { openGraph, type PredictionGraph } from "../../../compiler/prediction-graph.js";
import { Pipeline } from "../../../data/pipeline.js";
import { IMPORTED } from "../../../interop/imported-task.js";
import { encodeImage, type Fields, fields } from "../../../interop/runner/image.js";
import { importedGraph } from "../../../interop/runner/imported.js";
import type { RunnerModel } from "../../../interop/runner/link.js";
import { runnerNetwork } from "../../../interop/runner/network.js";
import { lacksOf, tableImage } from "../../../interop/runner/table.js";
import { damagedModel } from "../../../model/damage.js";
import type { SavedModel } from "../../../model/zip.js";
import { modelAdditions } from "../../../plugins/model-plugins.js";
import { UserError } from "../../../support/errors.js";
import { withAdditions } from "../../../support/registry.js";
import { classification } from "../../../tasks/classification.js";
import { tasks } from "../../../tasks/index.js";
import { kindOfPipeline } from "../../../tasks/kinds/index.js";
import { blaming, openPredictor } from "../../../tasks/kinds/running.js";
import { regression } from "../../../tasks/regression.js";
import { headsOf } from "../../../tasks/supervised/model.js";
import { columnNamesOf } from "../../../tasks/supervised/readout.js";
import type { SupervisedTask } from "../../../tasks/supervised/task.js";
import { TablePipeline } from "../../../tasks/table/pipeline.js";
import { headImage } from "./heads.js";

/** The vector routines of a runner leave out what only training uses. */
const TRAINING_KERNELS = ["random", "recurrentBackward"];
const NETWORK_ONLY_HINT =
  "Add --network-only for a runner that takes the network's own inputs as .npy, or deploy the zip with `lathe serve`.";

function refuse(lacks: readonly string[], file: string, hint = NETWORK_ONLY_HINT): never {
  const message = `a runner cannot do ${lacks.join("; ")}`;
  throw new UserError({ code: "not-exportable", at: { file }, message, hint });
}

async function tableOf(saved: SavedModel, graph: PredictionGraph): Promise<Fields> {
  const { file } = saved;
  const task = tasks.get(saved.task);
  if (!("heads" in task)) {
    refuse([`the pipeline of the task ${task.name}`], file);
  }
  const kind = kindOfPipeline(saved.pipeline, file);
  if (kind.name !== "table") {
    refuse([`the reading of ${kind.name}`], file);
  }
  const pipeline = await Pipeline.load(saved.pipeline, file);
  const fitted = new TablePipeline(pipeline);
  const heads = headsOf(task as SupervisedTask, saved, fitted);
  const otherTasks = heads
    .filter((head) => head.task !== classification.name && head.task !== regression.name)
    .map((head) => `the task ${head.task}`);
  const lacks = [...lacksOf(pipeline), ...otherTasks];
  if (lacks.length > 0) {
    refuse(lacks, file);
  }
  // The runner trusts its image, so the parts are checked against each other here.
  const { outputs } = openPredictor(saved, fitted, { threads: 1 });
  if (heads.some(({ target, width }) => outputs[target.name]?.shape.join() !== `${width}`)) {
    throw damagedModel(file, "its graph does not fit its pipeline");
  }
  const outputNames = Object.keys(graph.outputs);
  return fields(
    true,
    tableImage(pipeline, Object.keys(graph.inputs)),
    heads.map((head) => headImage(head, outputNames)),
    columnNamesOf(heads),
  );
}

export async function runnerModel(saved: SavedModel, networkOnly: boolean): Promise<RunnerModel> {
  const { file } = saved;
  const isImported = saved.task === IMPORTED;
  const graph = blaming(file, () =>
    isImported ? importedGraph(saved) : openGraph(saved.graph, saved.weights, []),
  );
  const { image, kernels, hasFloat64 } = runnerNetwork(graph);
  const lacks = kernels.filter((name) => TRAINING_KERNELS.includes(name));
  if (lacks.length > 0) {
    refuse([`the kernel ${lacks.join(" or ")}`], file, "Deploy the zip with `lathe serve`.");
  }
  let table = fields(false);
  if (!networkOnly && !isImported) {
    // A plugin's transforms are only named, and none of its code runs.
    const additions = await modelAdditions(saved, undefined);
    table = await withAdditions(additions, () => tableOf(saved, graph));
  }
  return { name: parse(file).name, image: encodeImage(fields(image, table)), kernels, hasFloat64 };
}
