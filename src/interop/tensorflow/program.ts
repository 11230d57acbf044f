// A GraphDef and its functions, with the references between nodes parsed.

import { quote } from "../../support/errors.js";
import type { ModelSource } from "../model-source.js";
import {
  type AttrValue,
  type Entry,
  type FunctionDef,
  type GraphDef,
  type NodeDef,
  textOf,
} from "./messages.js";
import { typeName } from "./tensors.js";

/** One output of a node, or a function's parameter. */
export interface Port {
  readonly node: string;
  readonly index: number;
}

export interface GraphNode {
  readonly name: string;
  readonly op: string;
  readonly inputs: readonly Port[];
  /** The nodes that must run first. */
  readonly after: readonly string[];
  /** Without those that only repeat what the inputs show, or that steer TensorFlow's runtime. */
  readonly attributes: Readonly<Record<string, unknown>>;
}

export interface Body {
  readonly nodes: ReadonlyMap<string, GraphNode>;
  readonly parameters: readonly string[];
  readonly results: readonly Port[];
}

export interface Program {
  readonly main: Body;
  readonly functions: ReadonlyMap<string, Body>;
}

/** Within a function an output goes by its name. These are the ones that do not come first. */
const LATER_OUTPUTS = new Map([
  ["output_true", 1],
  ["value_index", 1],
  ["batch_mean", 1],
  ["batch_variance", 2],
  ["reserve_space_1", 3],
  ["reserve_space_2", 4],
  ["reserve_space_3", 5],
  ["flow", 1],
]);

/** "node", "node:2" or, within a function, "node:output:2". */
export function parsePort(text: string): Port {
  const [node = "", ...rest] = text.split(":");
  const first = rest.length > 1 ? (LATER_OUTPUTS.get(rest[0] ?? "") ?? 0) : 0;
  return { node, index: first + Number(rest.at(-1) ?? 0) };
}

export function programOf(source: ModelSource, graph: GraphDef): Program {
  const functions = (graph.library?.function ?? []).map((definition): [string, Body] => [
    definition.signature?.name ?? "",
    functionBody(source, definition),
  ]);
  const main = { nodes: nodesByName(source, graph.node), parameters: [], results: [] };
  return { main, functions: new Map(functions) };
}

function functionBody(source: ModelSource, { signature, nodeDef, ret }: FunctionDef): Body {
  const returned = new Map(ret.map(({ key, value }) => [key, value]));
  return {
    nodes: nodesByName(source, nodeDef),
    parameters: signature?.inputArg.map(({ name = "" }) => name) ?? [],
    results: signature?.outputArg.map(({ name }) => parsePort(returned.get(name) ?? "")) ?? [],
  };
}

function nodesByName(source: ModelSource, definitions: readonly NodeDef[]): Map<string, GraphNode> {
  const nodes = new Map<string, GraphNode>();
  for (const { name, op, input, attr } of definitions) {
    if (name === undefined || op === undefined) {
      throw source.damaged("a node lacks its name or its op");
    }
    if (nodes.has(name)) {
      throw source.damaged(`two nodes are named ${quote(name)}`);
    }
    nodes.set(name, {
      name,
      op,
      inputs: input.filter((text) => !text.startsWith("^")).map(parsePort),
      after: input.filter((text) => text.startsWith("^")).map((text) => text.slice(1)),
      attributes: plainAttributes(attr),
    });
  }
  return nodes;
}

const IMPLIED_ATTRIBUTE = /^(_.*|T(?!runcate)\w*|N|U|Index|SrcT)$/;

function plainAttributes(entries: readonly Entry<AttrValue>[]): Record<string, unknown> {
  const stated = entries.filter(({ key = "" }) => !IMPLIED_ATTRIBUTE.test(key));
  return Object.fromEntries(stated.map(({ key, value = {} }) => [key, plainValue(value)]));
}

/** A type and a function become their names. No op here reads a list of anything but integers. */
function plainValue({ s, i, f, b, type, shape, tensor, func, list }: AttrValue): unknown {
  if (s !== undefined) {
    return textOf(s);
  }
  if (type !== undefined) {
    return typeName(type);
  }
  return i ?? f ?? b ?? shape ?? tensor ?? func?.name ?? list?.i ?? null;
}

/** Where a value comes from, behind any Identity nodes. */
export function originOf({ nodes }: Body, port: Port): Port {
  let origin = port;
  for (let steps = 0; steps < nodes.size; steps++) {
    const node = nodes.get(origin.node);
    if (node?.op !== "Identity" || node.inputs[0] === undefined) {
      break;
    }
    origin = node.inputs[0];
  }
  return origin;
}
