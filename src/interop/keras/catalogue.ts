// The classes that Lathe can run, and the check of a layer's options against them.

import { quote } from "../../support/errors.js";
import type { UnsupportedPart } from "../problems.js";
import type { Definition } from "./definition.js";
import { activationLayers } from "./layers/activations.js";
import { attentionLayers } from "./layers/attention.js";
import { convolutionLayers } from "./layers/convolution.js";
import { coreLayers } from "./layers/core.js";
import { mergingLayers } from "./layers/merging.js";
import { normalizationLayers } from "./layers/normalization.js";
import { operations } from "./layers/operations.js";
import { poolingLayers } from "./layers/pooling.js";
import { recurrentLayers } from "./layers/recurrent.js";
import { reshapingLayers } from "./layers/reshaping.js";
import { type Config, type KerasLayer, leavesOf } from "./structure.js";

const definitions: ReadonlyMap<string, Definition> = new Map(
  [
    coreLayers,
    activationLayers,
    convolutionLayers,
    poolingLayers,
    reshapingLayers,
    normalizationLayers,
    mergingLayers,
    recurrentLayers,
    attentionLayers,
    operations,
  ].flatMap((family) => Object.entries(family)),
);

/** Keys of any layer that concern its input's shape, its first weights or training alone. */
const COMMON_KEY =
  /^(name|trainable|dtype|autocast|seed|batch_input_shape|input_length|.*_(initializer|regularizer|constraint))$/;

/** They behave otherwise when called with training=True. */
const HEEDS_TRAINING = /Dropout|Noise|BatchNormalization|^Random|^Sequential$|^Functional$|^Model$/;

export function definitionOf(layer: KerasLayer): Definition | undefined {
  return layer.isCustom ? undefined : definitions.get(layer.type);
}

function ownOptions({ config }: KerasLayer): Config {
  return Object.fromEntries(Object.entries(config).filter(([key]) => !COMMON_KEY.test(key)));
}

/** For a layer in which `unsupportedUses` found nothing. */
export function optionsOf(layer: KerasLayer, definition: Definition): unknown {
  return definition.options.parse(ownOptions(layer));
}

function describeOption(key: string, value: unknown): string {
  if (value === undefined) {
    return `no ${key}`;
  }
  const isWord = typeof value === "number" || typeof value === "boolean";
  return `${key} ${isWord ? value : quote(typeof value === "string" ? value : JSON.stringify(value))}`;
}

function optionProblems(layer: KerasLayer, definition: Definition): string[] {
  const issues = definition.options.safeParse(ownOptions(layer)).error?.issues ?? [];
  const keys = issues.flatMap((issue) =>
    issue.code === "unrecognized_keys" ? issue.keys : [String(issue.path[0])],
  );
  const problems = keys.map((key) => describeOption(key, layer.config[key]));
  const isQuantized = /int[48]_from|float8_from|gptq/.test(
    JSON.stringify(layer.config.dtype ?? ""),
  );
  return isQuantized ? [...problems, "quantized weights"] : problems;
}

function keywordProblems(layer: KerasLayer, heeded: readonly string[]): string[] {
  const dropsInputs = Boolean(layer.config.dropout || layer.config.recurrent_dropout);
  const heedsTraining = HEEDS_TRAINING.test(layer.type) || dropsInputs || layer.children.length > 0;
  const isHarmless = ([key, value]: [string, unknown]): boolean =>
    ["mask", "name", ...heeded].includes(key) ||
    leavesOf(value).every((leaf) => leaf === null) ||
    (key === "training" && !(value && heedsTraining));
  return layer.calls
    .flatMap(({ keywords }) => Object.entries(keywords))
    .filter((entry) => !isHarmless(entry))
    .map(([key]) => (key === "training" ? "training=True" : `the argument ${key}`));
}

/** For a model, or a layer that has a definition. */
export function unsupportedUses(layer: KerasLayer): UnsupportedPart[] {
  const definition = definitionOf(layer);
  const reasons = new Set([
    ...(definition === undefined ? [] : optionProblems(layer, definition)),
    ...keywordProblems(layer, definition?.keywords ?? []),
  ]);
  return [...reasons].map((reason) => ({ name: layer.name, type: layer.type, reason }));
}
