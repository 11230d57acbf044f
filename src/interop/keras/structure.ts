// A model's JSON, from any version of Keras, as layers and the calls that connect them.

import * as z from "zod";
import { upgradeKeras1 } from "./keras1.js";

export type Config = Readonly<Record<string, unknown>>;

/** One output of one call of a layer. */
export class Reference {
  constructor(
    readonly layer: string,
    readonly call: number,
    readonly output: number,
  ) {}
}

/** JSON in which a `Reference` stands for each tensor. */
export interface Call {
  readonly positional: readonly unknown[];
  readonly keywords: Config;
}

export interface KerasLayer {
  readonly name: string;
  /** Its class. An operation outside any layer, such as `x + y`, has the prefix "ops.". */
  readonly type: string;
  readonly config: Config;
  readonly calls: readonly Call[];
  /** The user's own class, even if it has the name of one of Keras's. */
  readonly isCustom: boolean;
  /** A model's layers, or those that a wrapper holds. */
  readonly children: readonly KerasLayer[];
  /** Set for a Functional model. */
  readonly ends?: { readonly inputs: readonly Reference[]; readonly outputs: readonly Reference[] };
}

const record = z.record(z.string(), z.unknown());
const serialized = z.object({
  class_name: z.string(),
  module: z.string().nullish(),
  name: z.string().optional(),
  config: z.union([record, z.array(z.unknown()).transform((layers) => ({ layers }))]),
  inbound_nodes: z.array(z.unknown()).default([]),
});
const history = z.tuple([z.string(), z.int(), z.unknown()], record);
const keras3Call = z.object({ args: z.array(z.unknown()), kwargs: record.default({}) });

/** The keys of a wrapper's config that hold layers. */
const WRAPPED: Readonly<Record<string, readonly string[]>> = {
  Bidirectional: ["layer", "backward_layer"],
  TimeDistributed: ["layer"],
};

export function isModel({ type, ends }: KerasLayer): boolean {
  return type === "Sequential" || ends !== undefined;
}

/** Throws zod's error if the JSON is no layer. */
export function parseLayer(json: unknown, major: number): KerasLayer {
  const parsed = serialized.parse(json);
  const stated = { type: parsed.class_name, config: record.parse(untag(parsed.config)) };
  const { type, config } = inlineCell(major === 1 ? upgradeKeras1(stated) : stated);
  const name = parsed.name ?? z.string().catch(type).parse(config.name);
  const calls = parsed.inbound_nodes.map(parseCall);
  const layer = { name, type, config, calls, isCustom: false, children: [] };
  const parseAll = (list: unknown): KerasLayer[] =>
    z
      .array(z.unknown())
      .parse(list)
      .map((child) => parseLayer(child, major));

  if (type === "Sequential") {
    return { ...layer, children: parseAll(config.layers) };
  }
  if (["Model", "Functional"].includes(type) && "input_layers" in config) {
    const [inputs, outputs] = [parseEnds(config.input_layers), parseEnds(config.output_layers)];
    return { ...layer, children: parseAll(config.layers), ends: { inputs, outputs } };
  }
  if (type === "TFOpLambda") {
    const { function: operation, ...rest } = config;
    return { ...layer, type: `tf.${operation}`, config: rest };
  }
  const isCustom = "module" in parsed && !/^(tf_)?keras(\.|$)/.test(parsed.module ?? "");
  if (major >= 3 && !isCustom && type !== "InputLayer" && !("trainable" in config)) {
    return { ...layer, type: `ops.${type}` };
  }
  const wrapped = Object.hasOwn(WRAPPED, type) ? WRAPPED[type] : [];
  const children = parseAll(wrapped?.map((key) => config[key]).filter(Boolean));
  if (type === "Bidirectional" && children[0] !== undefined && children.length === 1) {
    const [forward] = children;
    const turned = { ...forward.config, go_backwards: !forward.config.go_backwards };
    children.push({ ...forward, config: turned });
  }
  return { ...layer, isCustom, children };
}

/** RNN(LSTMCell(…)) computes what LSTM(…) does, and stores its weights in the same place. */
function inlineCell(layer: { type: string; config: Config }): { type: string; config: Config } {
  const { cell, ...rest } = layer.config;
  const inner = serialized.safeParse(cell).data;
  const type = inner?.class_name.match(/^(LSTM|GRU|SimpleRNN)Cell$/)?.[1];
  if (layer.type !== "RNN" || type === undefined) {
    return layer;
  }
  return { type: `RNN(${type}Cell)`, config: { ...inner?.config, ...rest } };
}

/** Turns the wrappers that keep Python's types in JSON into lists and references. */
function untag(json: unknown): unknown {
  if (Array.isArray(json)) {
    return json.map(untag);
  }
  if (typeof json !== "object" || json === null || json instanceof Reference) {
    return json;
  }
  const { class_name: tag, config, items } = json as { config?: Config } & Config;
  if (tag === "__keras_tensor__") {
    return toReference(history.parse(config?.keras_history));
  }
  if (tag === "__tuple__" || tag === "__numpy__" || tag === "__tensor__") {
    return untag(items ?? config?.value ?? config);
  }
  if (typeof tag === "string") {
    // A layer, which is untagged when its own turn comes.
    return json;
  }
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [key, untag(value)]));
}

function toReference([layer, call, output]: z.infer<typeof history>): Reference {
  return new Reference(layer, call, z.int().parse(output));
}

/** Before Keras 3 a tensor is [layer, call, output], and the call's keywords follow in that list. */
function readTriples(json: unknown, keywords: Record<string, unknown>): unknown {
  const triple = history.safeParse(json).data;
  if (triple !== undefined) {
    for (const [key, value] of Object.entries(triple[3] ?? {})) {
      keywords[key] = readTriples(value, {});
    }
    return triple[0] === "_CONSTANT_VALUE" ? triple[2] : toReference(triple);
  }
  if (isPlainObject(json)) {
    return Object.keys(json)
      .sort()
      .map((key) => readTriples(json[key], keywords));
  }
  if (Array.isArray(json)) {
    return json.map((item) => readTriples(item, keywords));
  }
  return json;
}

function parseCall(json: unknown): Call {
  const modern = keras3Call.safeParse(untag(json)).data;
  if (modern !== undefined) {
    return { positional: modern.args, keywords: modern.kwargs };
  }
  const keywords: Record<string, unknown> = {};
  return { positional: [readTriples(untag(json), keywords)], keywords };
}

function parseEnds(json: unknown): Reference[] {
  return z.array(z.instanceof(Reference)).parse(leavesOf(readTriples(json, {})));
}

/** The items of nested lists and plain objects. Python's keys are sorted when Keras flattens them. */
export function leavesOf(json: unknown): unknown[] {
  if (Array.isArray(json)) {
    return json.flatMap(leavesOf);
  }
  if (isPlainObject(json)) {
    return Object.keys(json)
      .sort()
      .flatMap((key) => leavesOf(json[key]));
  }
  return [json];
}

export function isPlainObject(json: unknown): json is Config {
  return typeof json === "object" && json?.constructor === Object;
}

/** The layer and all that it holds, outermost first. */
export function layersWithin(layer: KerasLayer): KerasLayer[] {
  return [layer, ...layer.children.flatMap(layersWithin)];
}
