import { loadModel, type SavedModel } from "../model/zip.js";
import { quote, UserError } from "../support/errors.js";
import { type Addition, Registry, withAdditions } from "../support/registry.js";
import { autoencoder } from "./autoencoder/index.js";
import { classification } from "./classification.js";
import { detection } from "./detection/index.js";
import { doc2vec, word2vec } from "./embedding/index.js";
import { encoder } from "./encoder/index.js";
import { forecast } from "./forecast/index.js";
import { imported } from "./imported/index.js";
import type { DataKind } from "./kinds/kind.js";
import { languageModel } from "./language-model/index.js";
import type { Model } from "./model.js";
import { multiLabel } from "./multi-label/index.js";
import { multiTarget } from "./multi-target.js";
import type { Trainer } from "./plan.js";
import { regression } from "./regression.js";
import { reinforcement } from "./reinforcement/index.js";
import { loadSupervisedTrainer } from "./supervised/task.js";
import type { EngineSettings, Task } from "./task.js";

export const tasks = new Registry<Task>("task", [
  classification,
  regression,
  multiTarget,
  multiLabel,
  autoencoder,
  forecast,
  languageModel,
  detection,
  word2vec,
  doc2vec,
  reinforcement,
]);

/** The trainer for a config that names no task. It chooses one by the target's values. */
export function loadInferringTrainer(kind: DataKind): Promise<Trainer> {
  return loadSupervisedTrainer([classification, regression, multiTarget], kind);
}

/** What a model zip may be for. An encoder is cut from another model, and never trained. */
type ModelTask = Pick<Task, "name" | "open" | "openLayer" | "openNearest">;

export interface OpenedModel {
  readonly saved: SavedModel;
  readonly task: ModelTask;
  readonly model: Model;
}

interface OpenSettings extends EngineSettings {
  /** The files of its plugins. Leave it out only for a model that will be given no rows. */
  readonly plugins?: readonly string[];
}

/** Loads a model zip and hands it to the task that wrote it. */
export async function openModel(
  file: string | SavedModel,
  settings: OpenSettings = {},
): Promise<OpenedModel> {
  const saved = typeof file === "string" ? await loadModel(file) : file;
  const task = taskOf(saved);
  const additions = await pluginAdditions(saved, settings);
  return { saved, task, model: await withAdditions(additions, () => task.open(saved, settings)) };
}

/** Opens a model so that it gives a layer's activations in place of its predictions. */
export async function openLayer(
  saved: SavedModel,
  layer: string,
  settings: OpenSettings,
): Promise<{ readonly task: ModelTask; readonly model: Pick<Model, "predict"> }> {
  const task = taskOf(saved);
  if (task.openLayer !== undefined) {
    return { task, model: await task.openLayer(saved, layer, settings) };
  }
  const { openActivations } = await import("./activations.js");
  const additions = await pluginAdditions(saved, settings);
  const model = await withAdditions(additions, () => openActivations(saved, layer, settings));
  return { task, model };
}

/** Opens a model so that it gives the training documents nearest to each text. */
export async function openNearest(
  saved: SavedModel,
  count: number,
  settings: EngineSettings,
): ReturnType<typeof openLayer> {
  const task = taskOf(saved);
  if (task.openNearest === undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: saved.file },
      message: `--nearest is for a doc2vec model, and this one is for ${task.name}`,
      hint: "Leave it out. For the words near a word, use `lathe vectors nearest`.",
    });
  }
  return { task, model: await task.openNearest(saved, count, settings) };
}

function taskOf({ task: name, file }: SavedModel): ModelTask {
  const task = [encoder, imported].find((untrained) => untrained.name === name) ?? tasks.find(name);
  if (task === undefined) {
    throw new UserError({
      code: "newer-model",
      at: { file },
      message: `the model is for the task ${quote(name)}, which this Lathe does not have`,
      hint: "Upgrade Lathe.",
    });
  }
  return task;
}

async function pluginAdditions(saved: SavedModel, { plugins }: OpenSettings): Promise<Addition[]> {
  if (saved.config.plugins === undefined && !plugins?.length) {
    return [];
  }
  const { modelAdditions } = await import("../plugins/model-plugins.js");
  return modelAdditions(saved, plugins);
}
