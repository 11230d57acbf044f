// For the commands that take a foreign file as readily as a model zip.

import { loadModel, type ModelContents, type SavedModel } from "../model/zip.js";
import { UserError } from "../support/errors.js";
import type { ModelSource } from "./model-source.js";

/** A file that no importer recognizes gets the error of a model zip. */
export async function loadZipOrSource(
  file: string,
): Promise<{ saved: SavedModel; source?: never } | { saved?: never; source: ModelSource }> {
  try {
    return { saved: await loadModel(file) };
  } catch (error) {
    const source = error instanceof UserError ? await recognizedSource(file) : undefined;
    if (source === undefined) {
      throw error;
    }
    return { source };
  }
}

async function recognizedSource(file: string): Promise<ModelSource | undefined> {
  const { ModelSource } = await import("./model-source.js");
  const { importers } = await import("./importers.js");
  try {
    const source = await ModelSource.open(file);
    return importers.some((importer) => importer.recognizes(source)) ? source : undefined;
  } catch (error) {
    if (error instanceof UserError) {
      return undefined;
    }
    throw error;
  }
}

export function isSaved(contents: ModelContents): contents is SavedModel {
  return "manifest" in contents;
}

/** A foreign file is imported in memory, with no options. */
export async function loadOrImport(file: string): Promise<ModelContents> {
  const { saved, source } = await loadZipOrSource(file);
  if (saved !== undefined) {
    return saved;
  }
  const { openForeign } = await import("./open-foreign.js");
  const { contentsOf } = await import("./imported-model.js");
  const { importer, model, convert } = await openForeign(source);
  return contentsOf(await convert(), { format: importer.name, version: model.version });
}
