// What to compute, and from what: a frozen graph's ends, or a SavedModel's signature.

import { quote, UserError } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import type { FormatOptions } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import { UnsupportedError } from "../problems.js";
import {
  decode,
  type Entry,
  type MetaGraphDef,
  parseTextGraph,
  type TensorInfo,
} from "./messages.js";
import { type Body, type Port, type Program, parsePort, programOf } from "./program.js";
import { readVariables, type Variables } from "./variables.js";

export interface EntryPoint {
  readonly version: string;
  readonly program: Program;
  /** A signature's name for each node that it feeds. */
  readonly inputNames: ReadonlyMap<string, string>;
  readonly outputs: ReadonlyMap<string, Port>;
  readonly variables: Variables;
  /** In a frozen graph, constants are what the variables were. */
  readonly trainsConstants: boolean;
}

const SAVED_MODEL = "saved_model.pb";
const DEFAULT_SIGNATURE = "serving_default";
const OPS_WITHOUT_RESULT = ["NoOp", "Assert", "Placeholder", "PlaceholderWithDefault", "Const"];

export async function readEntryPoint(
  source: ModelSource,
  options: FormatOptions,
): Promise<EntryPoint> {
  if (source.folderEntries !== undefined) {
    return savedModel(source, await source.readBeside(SAVED_MODEL), options);
  }
  return source.path.endsWith(SAVED_MODEL)
    ? savedModel(source, source.bytes, options)
    : frozenGraph(source, options);
}

function frozenGraph(source: ModelSource, { outputs, signature }: FormatOptions): EntryPoint {
  if (signature !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: "--signature has no effect on a frozen graph",
      hint: "Choose its results with --output NODE.",
    });
  }
  const graph = source.parse("the graph", () =>
    source.extension === ".pbtxt"
      ? parseTextGraph(source.bytes.toString())
      : decode("Graph", source.bytes),
  );
  const program = programOf(source, graph);
  const names = outputs ?? unreadNodes(program.main);
  if (names.length === 0) {
    throw source.damaged("it has no output");
  }
  return {
    version: `GraphDef ${graph.versions?.producer ?? 0}`,
    program,
    inputNames: new Map(),
    outputs: chooseOutputs(names, program.main, new Map()),
    variables: new Map(),
    trainsConstants: true,
  };
}

function unreadNodes({ nodes }: Body): string[] {
  const all = [...nodes.values()];
  const read = new Set(
    all.flatMap(({ inputs, after }) => [...inputs.map(({ node }) => node), ...after]),
  );
  const ends = all.filter(({ name, op }) => !read.has(name) && !OPS_WITHOUT_RESULT.includes(op));
  // TensorFlow leaves unused markers in each branch and loop, which are no results.
  const isMarker = ({ node }: Port): boolean =>
    ["Switch", "Exit"].includes(nodes.get(node)?.op ?? "");
  const results = ends.filter(
    ({ name, inputs }) => ![{ node: name, index: 0 }, ...inputs].some(isMarker),
  );
  return (results.length > 0 ? results : ends).map(({ name }) => name);
}

export function chooseOutputs(
  names: readonly string[],
  { nodes }: Body,
  declared: ReadonlyMap<string, Port>,
): Map<string, Port> {
  const chosen = names.map((name): [string, Port] => {
    const port = declared.get(name) ?? parsePort(name);
    if (!declared.has(name) && !nodes.has(port.node)) {
      const hint = suggestName(name, [...declared.keys(), ...nodes.keys()]);
      throw new UserError({
        code: "bad-usage",
        message: `the graph has no node ${quote(name)}`,
        hint,
      });
    }
    return [name, port];
  });
  return new Map(chosen);
}

async function savedModel(
  source: ModelSource,
  bytes: Uint8Array,
  options: FormatOptions,
): Promise<EntryPoint> {
  const { metaGraphs } = source.parse(SAVED_MODEL, () => decode("SavedModel", bytes));
  const serves = ({ metaInfoDef }: MetaGraphDef): boolean => metaInfoDef?.tags.join() === "serve";
  const meta = metaGraphs.find(serves) ?? metaGraphs[0];
  if (meta?.graphDef === undefined) {
    throw source.damaged(`${SAVED_MODEL} holds no graph`);
  }
  const program = programOf(source, meta.graphDef);
  const signature = chooseSignature(source, meta, options.signature);
  const declared = portsOf(source, signature.outputs);
  const inputs = [...portsOf(source, signature.inputs)];
  return {
    version: `SavedModel of TensorFlow ${meta.metaInfoDef?.tensorflowVersion ?? "1"}`,
    program,
    inputNames: new Map(inputs.map(([name, { node }]) => [node, name])),
    outputs: chooseOutputs(options.outputs ?? [...declared.keys()], program.main, declared),
    variables: await readVariables(source, program, meta),
    trainsConstants: false,
  };
}

function chooseSignature(
  source: ModelSource,
  { signatureDef }: MetaGraphDef,
  wanted: string | undefined,
): NonNullable<MetaGraphDef["signatureDef"][number]["value"]> {
  const names = signatureDef.map(({ key = "" }) => key).filter((key) => !key.startsWith("__"));
  const name = wanted ?? (names.length === 1 ? names[0] : undefined) ?? DEFAULT_SIGNATURE;
  const signature = signatureDef.find(({ key }) => key === name)?.value;
  if (signature === undefined) {
    throw new UserError({
      code: "unknown-signature",
      at: { file: source.path },
      message: `the model has no signature ${quote(name)}`,
      hint:
        names.length === 0
          ? "Save it again with tf.saved_model.save(model, path, signatures=…)."
          : `Choose one with --signature: ${names.toSorted().map(quote).join(", ")}.`,
    });
  }
  return signature;
}

/** By name, since a file holds them in no fixed order. */
function portsOf(source: ModelSource, entries: readonly Entry<TensorInfo>[]): Map<string, Port> {
  const ports = entries.map(({ key = "", value }): [string, Port] => {
    if (value?.name === undefined) {
      const reason = "sparse or ragged values";
      throw new UnsupportedError(source.path, [{ name: key, type: "a signature", reason }]);
    }
    return [key, parsePort(value.name)];
  });
  return new Map(
    ports.sort(([left], [right]) => left.localeCompare(right, "en", { numeric: true })),
  );
}
