import { stat } from "node:fs/promises";
import * as z from "zod";
import { requireMemory } from "../engine/memory.js";
import type { Weights } from "../graph/stored.js";
import {
  decodeSafetensors,
  encodeSafetensors,
  type StoredTensor,
} from "../ndarray/files/safetensors.js";
import { quote, UserError } from "../support/errors.js";
import { readUserFile, writeFileAtomically } from "../support/files.js";
import { parseShallowJson } from "../support/nesting.js";
import { type Entries, packEntries, unpackEntries } from "./archive.js";
import { damagedModel, parseStored } from "./damage.js";
import {
  createManifest,
  type LayerSummary,
  MANIFEST_ENTRY,
  type Manifest,
  verifyManifest,
} from "./manifest.js";

export const CONFIG_ENTRY = "config.json";
const PIPELINE_ENTRY = "pipeline.json";
const GRAPH_ENTRY = "graph.json";
const WEIGHTS_ENTRY = "weights.safetensors";
const UPDATER_ENTRY = "updater.safetensors";
export const DECISION_ENTRY = "decision.json";
export const STATISTICS_ENTRY = "statistics.json";
export const BASE_ENTRY = "base.json";
const UPDATER_STEPS = "steps";

/** What an optimizer has learnt besides the weights. */
export interface UpdaterState {
  /** The steps that built it up, which Adam's bias correction needs. */
  readonly steps: number;
  /** Named `PARAMETER/OPTIMIZER/STATE`. */
  readonly values: ReadonlyMap<string, Float32Array>;
}

/** What a model zip holds. The pipeline and the graph are checked by the code that runs them. */
export interface ModelContents {
  readonly task: string;
  readonly dataFingerprint: string;
  readonly layers: readonly LayerSummary[];
  readonly config: Readonly<Record<string, unknown>>;
  readonly pipeline: unknown;
  readonly graph: unknown;
  readonly weights: Weights;
  readonly updater?: UpdaterState;
  /** What is fitted after the weights, such as a threshold. Its task checks it. */
  readonly decision?: unknown;
  /** How the training rows were distributed. The search for drift checks it. */
  readonly statistics?: unknown;
  /** The structure of `network.base`, for further training. */
  readonly base?: unknown;
}

/** A model and the file that holds it. */
export interface SavedModel extends ModelContents {
  readonly file: string;
  readonly manifest: Manifest;
  readonly weightsSha256: string;
}

/** Replaces `file` whole or not at all. Equal contents give equal bytes. */
export async function saveModel(file: string, contents: ModelContents): Promise<SavedModel> {
  const entries = new Map([
    [CONFIG_ENTRY, encodeJson(contents.config)],
    [PIPELINE_ENTRY, encodeJson(contents.pipeline)],
    [GRAPH_ENTRY, encodeJson(contents.graph)],
    [WEIGHTS_ENTRY, encodeSafetensors(contents.weights)],
  ]);
  if (contents.updater !== undefined) {
    entries.set(UPDATER_ENTRY, encodeUpdater(contents.updater));
  }
  if (contents.decision !== undefined) {
    entries.set(DECISION_ENTRY, encodeJson(contents.decision));
  }
  if (contents.statistics !== undefined) {
    entries.set(STATISTICS_ENTRY, encodeJson(contents.statistics));
  }
  if (contents.base !== undefined) {
    entries.set(BASE_ENTRY, encodeJson(contents.base));
  }
  const manifest = createManifest(contents, entries);
  const zip = packEntries(new Map([[MANIFEST_ENTRY, encodeJson(manifest)], ...entries]));
  // Read back first, so that a model that cannot be loaded never replaces one that can.
  const saved = decodeModel(zip, file);
  await writeFileAtomically(file, zip);
  return saved;
}

/** The file's bytes, the weights read from them, and those packed for the engine. */
const COPIES_WHEN_LOADED = 3;

export async function loadModel(file: string): Promise<SavedModel> {
  const found = await stat(file).catch(() => undefined);
  requireMemory(COPIES_WHEN_LOADED * (found?.size ?? 0));
  return decodeModel(await readUserFile(file), file);
}

/** `file` names the zip in errors. */
export function decodeModel(zip: Uint8Array, file: string): SavedModel {
  const entries = unpackEntries(zip, file);
  const manifest = verifyManifest(readJson(entries, MANIFEST_ENTRY, file), entries, file);
  const config = readJson(entries, CONFIG_ENTRY, file);
  return {
    file,
    manifest,
    task: manifest.task,
    dataFingerprint: manifest.dataFingerprint,
    layers: manifest.layers,
    config: parseStored(z.record(z.string(), z.unknown()), config, { file, entry: CONFIG_ENTRY }),
    pipeline: readJson(entries, PIPELINE_ENTRY, file),
    graph: readJson(entries, GRAPH_ENTRY, file),
    weights: readWeights(entries, file),
    updater: entries.has(UPDATER_ENTRY) ? readUpdater(entries, file) : undefined,
    decision: entries.has(DECISION_ENTRY) ? readJson(entries, DECISION_ENTRY, file) : undefined,
    statistics: entries.has(STATISTICS_ENTRY)
      ? readJson(entries, STATISTICS_ENTRY, file)
      : undefined,
    base: entries.has(BASE_ENTRY) ? readJson(entries, BASE_ENTRY, file) : undefined,
    weightsSha256: manifest.entries[WEIGHTS_ENTRY]?.sha256 ?? "",
  };
}

/** Word and document vectors come from no network, so their `graph` is null. */
export function requireGraph({ graph, task, file }: SavedModel): void {
  if (graph === null) {
    throw new UserError({
      code: "wrong-task",
      at: { file },
      message: `this ${task} model holds vectors, and no network`,
      hint: "Use it through `lathe predict` or `lathe vectors`.",
    });
  }
}

function encodeJson(value: unknown): Uint8Array {
  return Buffer.from(`${JSON.stringify(value, null, 2)}\n`);
}

function readEntry(entries: Entries, name: string, file: string): Uint8Array {
  const content = entries.get(name);
  if (content === undefined) {
    throw damagedModel(file, `it holds no ${name}`);
  }
  return content;
}

function readJson(entries: Entries, name: string, file: string): unknown {
  const text = new TextDecoder().decode(readEntry(entries, name, file));
  try {
    return parseShallowJson(text, { file: `${file} (${name})` });
  } catch (cause) {
    throw cause instanceof UserError ? cause : damagedModel(file, `${name} is not JSON`, cause);
  }
}

function readWeights(entries: Entries, file: string): Weights {
  const tensors = decodeSafetensors(readEntry(entries, WEIGHTS_ENTRY, file), { file });
  const weights = new Map<string, { shape: readonly number[]; data: Float32Array }>();
  for (const [name, { shape, data }] of tensors) {
    weights.set(name, { shape, data: finiteFloats(data, `the weights ${quote(name)}`, file) });
  }
  return weights;
}

function encodeUpdater({ steps, values }: UpdaterState): Uint8Array {
  const tensors = new Map<string, StoredTensor>();
  tensors.set(UPDATER_STEPS, { shape: [], data: Float64Array.of(steps), dtype: "float64" });
  for (const [name, data] of values) {
    tensors.set(name, { shape: [data.length], data });
  }
  return encodeSafetensors(tensors);
}

function readUpdater(entries: Entries, file: string): UpdaterState {
  const tensors = decodeSafetensors(readEntry(entries, UPDATER_ENTRY, file), { file });
  const place = { file, entry: UPDATER_ENTRY };
  const steps = parseStored(z.int().nonnegative(), tensors.get(UPDATER_STEPS)?.data[0], place);
  tensors.delete(UPDATER_STEPS);
  const values = new Map<string, Float32Array>();
  for (const [name, { data }] of tensors) {
    values.set(name, finiteFloats(data, `the updater's values ${quote(name)}`, file));
  }
  return { steps, values };
}

function finiteFloats(data: StoredTensor["data"], what: string, file: string): Float32Array {
  if (!(data instanceof Float32Array && data.every(Number.isFinite))) {
    throw damagedModel(file, `${what} are not all finite 32-bit floats`);
  }
  return data;
}
