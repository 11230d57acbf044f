// A SameDiff graph has the build of a frozen TensorFlow graph, and is converted as one.

import { quote } from "../../support/errors.js";
import type { ReadForeignModel } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import { Conversion } from "../tensorflow/conversion.js";
import { chooseOutputs } from "../tensorflow/entry-point.js";
import type { GraphNode, Port } from "../tensorflow/program.js";
import { STATISTIC_NAME, Stored } from "../tensorflow/values.js";
import {
  decodeArray,
  type FlatGraph,
  type FlatNode,
  type FlatVariable,
  readFlatGraph,
} from "./flat-graph.js";
import { sameDiffOperators } from "./operators.js";

export const readSameDiff: ReadForeignModel = (source, context) => {
  const graph = readFlatGraph(source);
  // A node goes by the name of its first output.
  const ports = new Map<string, Port>();
  for (const { outputs } of graph.nodes) {
    for (const [index, name] of outputs.entries()) {
      ports.set(name, { node: outputs[0] ?? name, index });
    }
  }
  const leaves = graph.variables.filter(({ name }) => !ports.has(name));
  const nodes = [
    ...leaves.map(leafNode),
    ...graph.nodes.map((node) => opNode(source, node, ports)),
  ];
  const main = {
    nodes: new Map(nodes.map((node) => [node.name, node])),
    parameters: [],
    results: [],
  };
  const names = context.outputs ?? predictions(graph);
  if (names.length === 0) {
    throw source.damaged("it has no output");
  }
  const entry = {
    version: "FlatBuffers graph",
    program: { main, functions: new Map() },
    inputNames: new Map(),
    outputs: chooseOutputs(names, main, ports),
    variables: new Map(leaves.flatMap((leaf) => storedEntry(source, leaf))),
    trainsConstants: false,
  };
  return new Conversion(source, context, entry, sameDiffOperators).run();
};

function leafNode({ name, kind, type, shape }: FlatVariable): GraphNode {
  const node = { name, inputs: [], after: [] };
  if (kind !== "placeholder") {
    return { ...node, op: "variable", attributes: {} };
  }
  const declared = { dim: shape.map((size) => ({ size })), unknownRank: shape.length === 0 };
  return { ...node, op: "Placeholder", attributes: { dtype: type, shape: declared } };
}

function storedEntry(source: ModelSource, { name, kind, array }: FlatVariable): [string, Stored][] {
  const isTrainable = kind === "variable" && !STATISTIC_NAME.test(name);
  return array ? [[name, new Stored(name, isTrainable, () => decodeArray(source, array))]] : [];
}

function opNode(source: ModelSource, node: FlatNode, ports: ReadonlyMap<string, Port>): GraphNode {
  const { op, inputs, outputs, lists, scalar } = node;
  const [name] = outputs;
  if (name === undefined) {
    throw source.damaged(`a node of the op ${quote(op)} has no output`);
  }
  const stated: [string, unknown][] = Object.entries(lists).filter(([, list]) => list.length > 0);
  if (scalar !== undefined && scalar.type !== "string") {
    stated.push([
      "scalar",
      Number(source.parse(quote(name), () => decodeArray(source, scalar)).data[0]),
    ]);
  }
  const inputPorts = inputs.map((input) => ports.get(input) ?? { node: input, index: 0 });
  return { name, op, inputs: inputPorts, after: [], attributes: Object.fromEntries(stated) };
}

/** The results that nothing reads, once all that serves training is left out. */
function predictions({ nodes, forTraining }: FlatGraph): string[] {
  const leftOut = new Set(forTraining);
  const kept: FlatNode[] = [];
  // SameDiff writes each node after those that it reads.
  for (const node of nodes) {
    if ([...node.inputs, ...node.outputs].some((name) => leftOut.has(name))) {
      for (const name of node.outputs) {
        leftOut.add(name);
      }
    } else {
      kept.push(node);
    }
  }
  const read = new Set(kept.flatMap(({ inputs }) => inputs));
  return kept.flatMap(({ outputs }) => (outputs.some((name) => read.has(name)) ? [] : outputs));
}
