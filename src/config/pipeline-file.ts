// A pipeline as a file of its own: Lathe's, DataVec's, or the one inside a model.

import { stringify } from "yaml";
import { isDataVec } from "../interop/datavec/detect.js";
import { parseWithClasses } from "../interop/datavec/yaml.js";
import { loadModel, type SavedModel } from "../model/zip.js";
import { type ConfigPath, quote, UserError } from "../support/errors.js";
import { readUserFile } from "../support/files.js";
import { isMapping } from "../support/json.js";
import { sha256 } from "../support/sha256.js";
import { suggestName } from "../support/suggest.js";
import type { Override } from "./overrides.js";
import { YamlText } from "./yaml-text.js";

const VERSION = 1;
const VERSION_KEY = "pipelineVersion";
const FITTED_KEY = "fitted";

/** Each key of a pipeline file, and the config key that it stands for. */
export const PIPELINE_KEYS = {
  format: ["data", "format"],
  schema: ["schema"],
  prepare: ["data", "prepare"],
  transforms: ["transforms"],
  normalizer: ["normalizer"],
  normalizers: ["normalizers"],
} as const satisfies Record<string, ConfigPath>;

/** The keys that a fitted state was learnt under. */
export const FITTED_KEYS = ["schema", "transforms", "normalizer", "normalizers"] as const;

export type Recipe = { readonly [Key in keyof typeof PIPELINE_KEYS]?: unknown };

export interface PipelineFile {
  /** Its keys, as parts of a config. */
  readonly overrides: readonly Override[];
  /** Unchecked, and absent if the file has no fitted state. */
  readonly fitted?: unknown;
  readonly model?: SavedModel;
}

/**
 * Undefined for a file that is not a pipeline, such as a config. `targets` are the columns that no
 * transform may see, by which the steps of a DataVec process are divided.
 */
export async function readPipelineFile(
  file: string,
  targets: readonly string[] = [],
): Promise<PipelineFile | undefined> {
  if (/\.zip$/i.test(file)) {
    const model = await loadModel(file);
    const recipe = Object.fromEntries(FITTED_KEYS.map((key) => [key, model.config[key]]));
    return { overrides: overridesOf(recipe, file), model };
  }
  const content = new TextDecoder().decode(await readUserFile(file));
  // DataVec's YAML has tags, which a config may not.
  const tagged = content.includes("!<") ? parseWithClasses(content, file) : undefined;
  if (isDataVec(tagged)) {
    return importProcess(tagged, file, targets);
  }
  const text = new YamlText(content, (position) => ({ file, ...position }));
  const { value } = text;
  if (isMapping(value) && VERSION_KEY in value) {
    checkKeys(value, text);
    return { overrides: overridesOf(value, file, text), fitted: value[FITTED_KEY] };
  }
  return isDataVec(value) ? importProcess(value, file, targets) : undefined;
}

async function importProcess(
  document: unknown,
  file: string,
  targets: readonly string[],
): Promise<PipelineFile> {
  const { importDataVec, importForTraining } = await import("../interop/datavec/index.js");
  const { prepare, ...imported } =
    targets.length === 0
      ? importDataVec(document, file)
      : await importForTraining(document, targets, file);
  const recipe = { ...imported, prepare: prepare.length === 0 ? undefined : prepare };
  return { overrides: overridesOf(recipe, file) };
}

function checkKeys(value: Record<string, unknown>, text: YamlText): void {
  const version = value[VERSION_KEY];
  if (version !== VERSION) {
    const isNewer = typeof version === "number" && version > VERSION;
    throw new UserError({
      code: isNewer ? "newer-pipeline" : "bad-config-value",
      at: text.locate([VERSION_KEY], "value"),
      message: `this pipeline has version ${quote(String(version))}, and this Lathe reads version ${VERSION}`,
      hint: isNewer ? "Upgrade Lathe." : `Write ${VERSION_KEY}: ${VERSION}.`,
    });
  }
  const valid = [VERSION_KEY, ...Object.keys(PIPELINE_KEYS), FITTED_KEY];
  const unknown = Object.keys(value).find((key) => !valid.includes(key));
  if (unknown !== undefined) {
    throw new UserError({
      code: "unknown-key",
      at: text.locate([unknown], "key"),
      message: `unknown key ${quote(unknown)} in a pipeline`,
      hint: suggestName(unknown, valid),
    });
  }
}

function overridesOf(recipe: Recipe, file: string, text?: YamlText): Override[] {
  return Object.entries(PIPELINE_KEYS).flatMap(([key, path]) => {
    const value = recipe[key as keyof Recipe];
    const origin = text && { file, text, path: [key] };
    return value === undefined || value === null ? [] : [{ at: { file }, path, value, origin }];
  });
}

/** Ties a fitted state to the keys that it was learnt under, so that an edit cannot go unnoticed. */
export function fingerprintOf(recipe: Recipe): string {
  const values = FITTED_KEYS.map((key) => recipe[key] ?? null);
  return sha256(JSON.stringify(values, withSortedKeys));
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (!isMapping(value)) {
    return value;
  }
  return Object.fromEntries(
    Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)),
  );
}

/** YAML, or JSON for a name that ends in .json. */
export function printPipeline(file: string, recipe: Recipe, state: object | undefined): string {
  const fitted = state && { fingerprint: fingerprintOf(recipe), ...state };
  const json = JSON.stringify({ [VERSION_KEY]: VERSION, ...recipe, [FITTED_KEY]: fitted }, null, 2);
  return /\.json$/i.test(file) ? `${json}\n` : stringify(JSON.parse(json), { lineWidth: 100 });
}
