// A zip that Deeplearning4j's ModelSerializer wrote.

import { formatShape } from "../../graph/shape.js";
import { ByteReader } from "../../ndarray/files/byte-reader.js";
import { LatheError, quote } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import type { ImportContext, ImportedNetwork, ReadForeignModel } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import { NetworkBuilder } from "../network-builder.js";
import { readVector } from "./arrays.js";
import { type Configuration, type Part, readConfiguration } from "./configuration.js";
import { CONFIGURATION_ENTRY, NORMALIZER_ENTRY, PARAMETERS_ENTRY } from "./entries.js";
import { inputFormOf } from "./input-shapes.js";
import { type Normalizer, readNormalizer, revert, scale } from "./normalizer.js";
import { ParameterVector } from "./parameters.js";
import { Unimplemented } from "./settings.js";
import type { Scope } from "./step.js";
import { droppedShare, readTraining } from "./training.js";
import { fromSource, toSource, type Value } from "./value.js";

/** Undefined if the entry is absent or empty. */
function readEntry<Result>(
  source: ModelSource,
  name: string,
  read: (reader: ByteReader) => Result,
): Result | undefined {
  const bytes = source.zipEntries().get(name);
  if (bytes === undefined || bytes.length === 0) {
    return undefined;
  }
  try {
    const reader = new ByteReader(bytes, "big", "ND4J", { file: source.path });
    const result = read(reader);
    reader.finish();
    return result;
  } catch (cause) {
    const isDamage = cause instanceof LatheError && cause.code === "damaged-array-file";
    throw isDamage ? source.damaged(`in ${name}, ${cause.reason}`, cause) : cause;
  }
}

function buildPart(
  { name, type, layer, step }: Part,
  inputs: readonly Value[],
  builder: NetworkBuilder,
  scope: Scope,
): Value {
  const dropout = layer === undefined ? 0 : droppedShare(layer);
  const isDropoutLayer = type === "DropoutLayer";
  if (dropout > 0 && !isDropoutLayer) {
    // A layer's dropout acts on its input.
    const heading = { name: `${name}_dropout`, type: "Dropout", dropout };
    builder.record(heading, itemAt(inputs, 0).tensor);
  }
  const value = builder.within({ name, type }, () => step.build(inputs, scope));
  builder.record({ name, type, dropout: isDropoutLayer ? dropout : 0 }, value.tensor);
  return value;
}

function convert(
  { inputs, outputs, parts }: Configuration,
  normalizer: Normalizer | undefined,
  source: ModelSource,
  context: ImportContext,
): ImportedNetwork {
  const builder = new NetworkBuilder(source, context);
  const normalizing = { name: "normalizer", type: "Normalizer" };
  const networkInputs = new Map<string, Value>();
  for (const [at, name] of inputs.entries()) {
    const given = context.inputShapes?.get(name);
    const { shape, channelsFirst, isChosen } = inputFormOf(name, parts, given, source.path);
    if (isChosen) {
      const choice = `${quote(name)} is taken to be ${formatShape(shape)}`;
      builder.notes.push(`The file stores no image size: ${choice}. --input-shape sets another.`);
    }
    const raw = builder.input(name, shape, { channelsFirst });
    const scaling = normalizer?.inputs.get(at);
    const scaled = scaling && builder.within(normalizing, () => scale(builder, name, scaling, raw));
    networkInputs.set(name, fromSource(scaled ?? raw, channelsFirst));
  }

  const stored = readEntry(source, PARAMETERS_ENTRY, readVector) ?? new Float32Array();
  const vector = new ParameterVector(stored, source, builder);
  const batch = itemAt(valueAt(networkInputs, itemAt(inputs, 0)).tensor.shape, 0);
  const values = new Map(networkInputs);
  for (const part of parts) {
    const scope = { parameters: vector.forLayer(part.name), batch, networkInputs };
    const operands = part.inputs.map((name) => valueAt(values, name));
    values.set(part.name, buildPart(part, operands, builder, scope));
  }
  vector.finish();

  for (const [at, name] of outputs.entries()) {
    const result = toSource(valueAt(values, name));
    const scaling = normalizer?.outputs.get(at);
    const reverted =
      scaling && builder.within(normalizing, () => revert(builder, name, scaling, result));
    builder.output(name, reverted ?? result);
  }

  const { training, notes } = readTraining(parts.flatMap(({ layer }) => layer ?? []));
  builder.training = training;
  builder.preprocessing = normalizer?.name;
  builder.notes.push(...notes, ...new Set(parts.flatMap(({ step }) => step.note ?? [])));
  if (source.zipEntries().has("preprocessor.bin")) {
    builder.notes.push("preprocessor.bin is a serialised Java object, and is not applied.");
  }
  return builder.finish();
}

export const readDl4j: ReadForeignModel = (source, context) => {
  const json = source.zipEntries().get(CONFIGURATION_ENTRY);
  if (json === undefined) {
    throw source.damaged(`it is no zip that holds ${CONFIGURATION_ENTRY}`);
  }
  const configuration = readConfiguration(json, source, context);
  const unsupported = [...configuration.unsupported];
  let normalizer: Normalizer | undefined;
  try {
    normalizer = readEntry(source, NORMALIZER_ENTRY, readNormalizer);
  } catch (error) {
    if (!(error instanceof Unimplemented)) {
      throw error;
    }
    unsupported.push({ name: NORMALIZER_ENTRY, type: error.type, reason: error.reason });
  }
  return {
    version: configuration.version,
    parts: configuration.parts.map(({ name, type }) => ({ name, type })),
    unsupported,
    convert: () => convert(configuration, normalizer, source, context),
  };
};
