// Each way in which Keras saves a model, brought to one form.

import { basename } from "node:path";
import * as z from "zod";
import { UserError } from "../../support/errors.js";
import { readUserFile } from "../../support/files.js";
import { parseShallowJson } from "../../support/nesting.js";
import type { ModelSource } from "../model-source.js";
import { groupAt, type Hdf5Group, readHdf5 } from "./hdf5.js";
import { HDF5_MARK } from "./mark.js";

export interface SavedModel {
  /** The model's class and config, as JSON. */
  readonly structure: unknown;
  /** What it was compiled with. */
  readonly training: unknown;
  readonly version: string | undefined;
  readonly backend: string | undefined;
  /** Undefined if a JSON file came without them. */
  readonly weights: Hdf5Group | undefined;
}

const headings = z.object({
  keras_version: z.string().optional(),
  backend: z.string().optional(),
  compile_config: z.unknown().optional(),
});

export async function openSavedModel(
  source: ModelSource,
  weightsFile: string | undefined,
): Promise<SavedModel> {
  const isArchive = source.folderEntries !== undefined || source.zipEntries().size > 0;
  const isJson = !source.hasMark(HDF5_MARK) && source.bytes.includes('"class_name"');
  const openFile = isJson ? openJson : openHdf5;
  const saved = await (isArchive ? openArchive(source) : openFile(source));
  if (weightsFile === undefined) {
    return saved;
  }
  return withWeights(saved, await readHdf5(await readUserFile(weightsFile), weightsFile));
}

function withWeights(saved: SavedModel, root: Hdf5Group): SavedModel {
  const weights = groupAt(root, "model_weights") ?? root;
  const text = (name: string): string | undefined =>
    (root.attributes.get(name) ?? weights.attributes.get(name))?.[0];
  return {
    ...saved,
    weights,
    version: saved.version ?? text("keras_version"),
    backend: text("backend") ?? saved.backend,
  };
}

function parseJson(source: ModelSource, what: string, text: Uint8Array | string): unknown {
  // Python writes these three without quotes. The first alternative skips over strings.
  const quoted = Buffer.from(text)
    .toString()
    .replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(-?Infinity|NaN)/g, (whole, word) =>
      word ? `"${word}"` : whole,
    );
  return source.parse(what, () => parseShallowJson(quoted, { file: source.path }));
}

function fromJson(source: ModelSource, text: Uint8Array | string): SavedModel {
  const structure = parseJson(source, "its structure", text);
  const heading = source.parse("its structure", () => headings.parse(structure));
  const { keras_version: version, backend, compile_config: training } = heading;
  return { structure, training, version, backend, weights: undefined };
}

async function openHdf5(source: ModelSource): Promise<SavedModel> {
  const root = await readHdf5(source.bytes, source.path);
  const [structure] = root.attributes.get("model_config") ?? [];
  if (structure === undefined) {
    throw new UserError({
      code: "weights-only",
      at: { file: source.path },
      message: "this HDF5 file holds no model structure",
      hint: "If it holds weights, import the JSON from model.to_json() and give this file as --weights.",
    });
  }
  const [compiled = "null"] = root.attributes.get("training_config") ?? [];
  const training = parseJson(source, "its training settings", compiled);
  return withWeights({ ...fromJson(source, structure), training }, root);
}

async function openJson(source: ModelSource): Promise<SavedModel> {
  return fromJson(source, source.bytes);
}

/** A .keras zip, or the folder that it unpacks to. */
async function openArchive(source: ModelSource): Promise<SavedModel> {
  const entry = async (name: string): Promise<Uint8Array> => {
    const isInFolder = source.folderEntries?.includes(name);
    const bytes = isInFolder ? await source.readBeside(name) : source.zipEntries().get(name);
    if (bytes === undefined) {
      throw source.damaged(`it has no ${name} (weights in shards or as .npz are not read)`);
    }
    return bytes;
  };
  const metadata = parseJson(source, "metadata.json", await entry("metadata.json"));
  const version = source.parse("metadata.json", () => headings.parse(metadata)).keras_version;
  const saved = { ...fromJson(source, await entry("config.json")), version };
  return withWeights(saved, await readHdf5(await entry("model.weights.h5"), source.path));
}

export function missingWeights({ path }: ModelSource): UserError {
  return new UserError({
    code: "missing-weights",
    at: { file: path },
    message: `${basename(path)} holds a model's structure and no weights`,
    hint: "Give the file from model.save_weights() as --weights FILE.",
  });
}
