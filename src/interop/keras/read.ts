import type { ForeignModel, ImportContext, ImportedNetwork } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import { NetworkBuilder } from "../network-builder.js";
import type { UnsupportedPart } from "../problems.js";
import { definitionOf, unsupportedUses } from "./catalogue.js";
import type { Dialect } from "./definition.js";
import { declareInputs } from "./inputs.js";
import { missingWeights, openSavedModel, type SavedModel } from "./saved-model.js";
import { listsLayers, StoredWeights, weightPaths } from "./stored-weights.js";
import { isModel, type KerasLayer, layersWithin, parseLayer } from "./structure.js";
import { pluginFor, Tracer } from "./tracer.js";
import { readTraining, trainingNotes } from "./training.js";

export async function readKeras(
  source: ModelSource,
  context: ImportContext,
): Promise<ForeignModel> {
  const saved = await openSavedModel(source, context.weights);
  const dialect = dialectOf(saved);
  const model = source.parse("its structure", () => parseLayer(saved.structure, dialect.major));
  const layers = layersWithin(model);
  const unsupported = isModel(model)
    ? layers.flatMap((layer) => unsupportedIn(layer, context))
    : [{ name: model.name, type: model.type, reason: "its structure in Python code" }];
  return {
    version: `Keras ${saved.version ?? dialect.major}`,
    parts: layers.slice(1).map(({ name, type }) => ({ name, type })),
    unsupported,
    convert: () => convert(model, { saved, dialect, source, context }),
  };
}

/** Keras 3 leaves its version out of to_json(), and so did the first releases of Keras 1. */
function inferVersion(structure: unknown): string {
  const text = JSON.stringify(structure);
  if (text.includes('"batch_shape"') || text.includes('"DTypePolicy"')) {
    return "3.16";
  }
  return text.includes('"module"') ? "2.13" : "1";
}

function dialectOf({ version, backend, structure, weights }: SavedModel): Dialect {
  const [major = 2, minor = 0] = (version ?? inferVersion(structure))
    .split(".")
    .map((part) => Number.parseInt(part, 10));
  // Keras 1 does not name its back end, but TensorFlow's variables have names that end in ":0".
  const paths = weights === undefined ? [] : weightPaths(weights);
  const looksLikeTheano = major === 1 && !paths.some((path) => path.endsWith(":0"));
  return {
    major,
    recurrenceEndsMasks: major >= 3 && minor >= 16,
    attentionTakesMasks: major >= 3 && minor >= 8,
    isTheano: backend === undefined ? looksLikeTheano : backend === "theano",
    isTensorFlow2: major > 2 || (major === 2 && minor >= 4) || /-tf$/.test(version ?? ""),
  };
}

function unsupportedIn(layer: KerasLayer, context: ImportContext): UnsupportedPart[] {
  if (isModel(layer) || definitionOf(layer) !== undefined) {
    return unsupportedUses(layer);
  }
  return pluginFor(layer, context) === undefined ? [{ name: layer.name, type: layer.type }] : [];
}

interface Opened {
  readonly saved: SavedModel;
  readonly dialect: Dialect;
  readonly source: ModelSource;
  readonly context: ImportContext;
}

function convert(model: KerasLayer, { saved, dialect, source, context }: Opened): ImportedNetwork {
  if (saved.weights === undefined) {
    throw missingWeights(source);
  }
  const stored = new StoredWeights(source, dialect.major);
  if (listsLayers(saved.weights)) {
    stored.readListed(model, saved.weights);
  } else {
    stored.readNested(model, saved.weights);
  }

  const layers = layersWithin(model);
  const format = layers.map(({ config }) => config.data_format).find(Boolean);
  const builder = new NetworkBuilder(source, context);
  const channelsFirst = format === "channels_first";
  const setting = { source, context, builder, dialect, arrays: stored.arrays, channelsFirst };
  const results = new Tracer(setting).callModel(model, declareInputs(model, setting));

  const names = model.ends?.outputs.map(({ layer }) => layer);
  const taken = new Set<string>();
  for (const [index, { tensor }] of results.entries()) {
    const name = names?.[index] ?? model.children.at(-1)?.name ?? "output";
    builder.output(taken.has(name) ? `${name}_${index}` : name, tensor);
    taken.add(name);
  }
  const first = model.children.find(({ type }) => type !== "InputLayer");
  if (first?.type === "Rescaling" || first?.type === "Normalization") {
    builder.preprocessing = first.type;
  }
  builder.training = readTraining(saved.training, builder.notes);
  builder.notes.push(...trainingNotes(layers));
  return builder.finish();
}
