// Going on from a finished model, which keeps its fitted pipeline, its classes and its weights.

import { describeDifference, differences } from "../config/differences.js";
import type { Override } from "../config/overrides.js";
import { describePath, valueAtPath } from "../config/paths.js";
import { type ConfigRequest, isConfigRequest, readConfig } from "../config/request.js";
import type { CommonConfig } from "../config/schema.js";
import type { ConfigSource } from "../config/source.js";
import { DECISION_KEYS } from "../decisions/options.js";
import { IMPORTED } from "../interop/imported-task.js";
import type { LayerSummary } from "../model/manifest.js";
import type { SavedModel } from "../model/zip.js";
import {
  ConfigError,
  type ConfigPath,
  escapeControls,
  quote,
  UserError,
} from "../support/errors.js";
import { isMapping } from "../support/json.js";
import { ENCODER } from "../tasks/encoder/name.js";
import { refuseWithoutPipeline } from "../tasks/imported/index.js";

/** The new run's own business. An environment may run code, which no zip may ask for. */
const NEVER_INHERITED = [
  "name",
  "data",
  "require",
  "search",
  "plugins",
  "wordVectors",
  "environment",
];
/** The one key under `data` that is part of the pipeline. */
const ROW_WEIGHTS_KEY = ["data", "weights"];
/** The model's value is only a default. Every other key went into its fitted pipeline. */
const CHANGEABLE = ["seed", "augment", "network", "training", "agent", ...DECISION_KEYS];
const PER_TARGET = "perTarget";

export function refuseUntrainable(base: SavedModel | undefined): void {
  if (base?.task === IMPORTED) {
    throw refuseWithoutPipeline(base.file);
  }
  if (base?.task === ENCODER) {
    throw new UserError({
      code: "wrong-task",
      at: { file: base.file },
      message: "an encoder has no output layer, so it cannot be trained",
      hint: "Go on from the model that it was exported from.",
    });
  }
}

/** The config as given, with the model's keys in place of those that it leaves out. */
export async function readInheriting(
  request: ConfigRequest,
  base: SavedModel,
): Promise<ConfigSource> {
  let inherited = overridesFrom(base);
  if (await isConfigRequest(request)) {
    const own = await readConfig(request);
    // A config with no `training` asks for the default training, here as everywhere.
    inherited = inherited.filter(({ path }) => path[0] !== "training" && !own.isWritten(path));
  }
  return readConfig(request, inherited);
}

/**
 * Spells out the keys that the model has settled, and refuses a config that contradicts them. The
 * config may say less, as the one that the model was trained from did.
 */
export function withSettledKeys(
  source: ConfigSource,
  parse: (source: ConfigSource) => CommonConfig,
  base: SavedModel,
): CommonConfig {
  const isSettled = ({ path }: { readonly path: ConfigPath }): boolean =>
    !CHANGEABLE.includes(String(path[0] === PER_TARGET ? path[2] : path[0]));
  const config = parse(source.with(overridesFrom(base).filter(isSettled)));
  const unknownToModel = [...Object.keys(config).map((key) => [key]), ROW_WEIGHTS_KEY]
    .filter((path) => source.isWritten(path) && valueAtPath(base.config, path) === undefined)
    .filter((path) => !NEVER_INHERITED.includes(describePath(path)))
    .map((path) => ({ path, before: undefined, after: valueAtPath(config, path) }));
  const contradiction = [...differences(config, parse(source)), ...unknownToModel]
    .filter(isSettled)
    .find(({ after }) => after !== undefined);
  if (contradiction !== undefined) {
    throw source.placed(
      new ConfigError({
        code: "settled-by-model",
        path: contradiction.path,
        message: `the model has settled ${describeDifference(contradiction)}`,
        hint: "Remove the key to keep what the model was fitted with, or train without --from.",
      }),
    );
  }
  return config;
}

/** Layers without weights may come and go. */
export function refuseOtherLayers(layers: readonly LayerSummary[], base: SavedModel): void {
  const [before, after] = [weightedLayers(base.layers), weightedLayers(layers)];
  const [difference] = differences(before, after);
  if (difference !== undefined) {
    throw new ConfigError({
      code: "settled-by-model",
      path: ["network"],
      message: `the model's weights do not fit layer ${quote(String(difference.path[0]))}`,
      hint: "Keep the layers that `lathe inspect` shows, or remove `network` to use the model's own.",
    });
  }
}

function weightedLayers(layers: readonly LayerSummary[]): Record<string, LayerSummary> {
  const weighted = layers.filter(({ parameters }) => parameters > 0);
  return Object.fromEntries(weighted.map((layer) => [layer.name, layer]));
}

function overridesFrom({ file, config }: SavedModel): Override[] {
  const at = { file: escapeControls(`--from ${file}`) };
  const keys = Object.keys(config).filter((key) => !NEVER_INHERITED.includes(key));
  const paths = [...keys.flatMap((key) => pathsUnder(key, config[key])), ROW_WEIGHTS_KEY];
  const overrides = paths.map((path) => ({ at, path, value: valueAtPath(config, path) }));
  return overrides.filter(({ value }) => value !== undefined);
}

/** A target's keys are inherited one by one, since some of them may change. */
function pathsUnder(key: string, value: unknown): string[][] {
  if (key !== PER_TARGET || !isMapping(value)) {
    return [[key]];
  }
  return Object.entries(value).flatMap(([target, own]) =>
    Object.keys(isMapping(own) ? own : {}).map((name) => [key, target, name]),
  );
}
