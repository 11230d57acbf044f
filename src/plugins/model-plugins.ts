// The transforms that a trained model takes from plugins.

import { transforms } from "../data/transforms/index.js";
import { damagedModel } from "../model/damage.js";
import type { SavedModel } from "../model/zip.js";
import { quote, type UserError } from "../support/errors.js";
import type { Addition, Definition } from "../support/registry.js";
import { runPlugin } from "./definitions.js";
import { PluginFile } from "./file.js";
import { describeRecord, matchPlugins, neededPlugins, type PluginRecord } from "./record.js";
import { adaptTransform, outlineTransform } from "./transform.js";

/** With no `paths` at all, the model can be described and cannot read rows. */
export async function modelAdditions(
  saved: SavedModel,
  paths: readonly string[] | undefined,
): Promise<Addition[]> {
  const entries =
    paths === undefined
      ? neededPlugins(saved).flatMap((record) => record.transforms.map(outlineTransform))
      : await loadTransforms(saved, paths);
  return entries.map((entry) => ({ registry: transforms, entry }));
}

/** Every file is matched before any is run. */
async function loadTransforms(saved: SavedModel, paths: readonly string[]): Promise<Definition[]> {
  const needed = neededPlugins(saved);
  const files = await Promise.all(paths.map((path) => PluginFile.read(path)));
  const stranger = files.find((file) => !needed.some(({ sha256 }) => sha256 === file.sha256));
  if (stranger !== undefined) {
    throw refuseStranger(stranger, needed);
  }
  const hint = "Pass the file that it was trained with: --plugin FILE.";
  const entries: Definition[] = [];
  for (const { record, file } of matchPlugins(saved, files, hint)) {
    const defined = new Map(Object.entries((await runPlugin(file)).transforms ?? {}));
    for (const name of record.transforms) {
      const definition = defined.get(name);
      if (definition === undefined) {
        throw damagedModel(saved.file, `its plugin defines no transform ${quote(name)}`);
      }
      entries.push(adaptTransform({ name, definition, file, markUsed: () => {} }));
    }
  }
  return entries;
}

function refuseStranger(file: PluginFile, needed: readonly PluginRecord[]): UserError {
  if (needed.length === 0) {
    const hint = "Leave out --plugin: only a transform needs its code after training.";
    return file.refusal("needless-plugin", "the model needs no plugin", hint);
  }
  return file.refusal(
    "changed-plugin",
    `its SHA-256 is ${file.sha256}, and the model needs ${needed.map(describeRecord).join(", and ")}`,
    "Pass the file exactly as it was in training, or train again with this one.",
  );
}
