// What can be told from a graph's nodes without converting them.

import type { GraphProto, NodeProto, TensorProto } from "../schema.js";

const WINDOW_OPERATORS = ["Conv", "ConvTranspose", "MaxPool", "AveragePool"];
const SCALING_OPERATORS = ["Add", "Sub", "Mul", "Div", "Cast", "Identity", "Pad", "Resize"];

export function isStandardDomain(domain: string | undefined): boolean {
  return !domain || domain === "ai.onnx";
}

/** A node need not have a name, but its first output does. */
export function headingOf(node: NodeProto): { name: string; type: string } {
  const { name, opType = "", domain, output = [] } = node;
  return {
    name: name || (output.find((each) => each !== "") ?? ""),
    type: isStandardDomain(domain) ? opType : `${domain}.${opType}`,
  };
}

function subgraphsOf({ attribute = [] }: NodeProto): GraphProto[] {
  return attribute.flatMap(({ g }) => g ?? []);
}

/** With those of branches and loops. */
export function allNodes(graph: GraphProto): NodeProto[] {
  return (graph.node ?? []).flatMap((node) => [node, ...subgraphsOf(node).flatMap(allNodes)]);
}

export function allTensors(graph: GraphProto): TensorProto[] {
  const inNodes = (graph.node ?? []).flatMap((node) => [
    ...(node.attribute ?? []).flatMap(({ t }) => t ?? []),
    ...subgraphsOf(node).flatMap(allTensors),
  ]);
  return [...(graph.initializer ?? []), ...inNodes];
}

/** The part of a graph that computes these values. Inputs that have a stored value are left out. */
export function partFor(graph: GraphProto, outputs: readonly string[]): GraphProto {
  const needed = new Set(outputs);
  const kept: NodeProto[] = [];
  for (const node of (graph.node ?? []).toReversed()) {
    if (node.output?.some((name) => name !== "" && needed.has(name))) {
      kept.push(node);
      for (const name of namesReadBy(node)) {
        needed.add(name);
      }
    }
  }
  const initializer = (graph.initializer ?? []).filter(({ name = "" }) => needed.has(name));
  const stored = new Set(initializer.map(({ name }) => name));
  return {
    node: kept.reverse(),
    initializer,
    input: (graph.input ?? []).filter(({ name = "" }) => needed.has(name) && !stored.has(name)),
    output: outputs.map((name) => ({ name })),
  };
}

function namesReadBy(node: NodeProto): string[] {
  const inSubgraphs = subgraphsOf(node).flatMap(({ node: nested = [], output = [] }) => [
    ...nested.flatMap(namesReadBy),
    ...output.map(({ name = "" }) => name),
  ]);
  return [...(node.input ?? []), ...inSubgraphs];
}

/** Whether an input reaches a convolution or a pool with its axes as they are. */
export function readsChannelsFirst(graph: GraphProto, input: string): boolean {
  const unturned = new Set([input]);
  for (const { opType = "", input: read = [], output = [] } of graph.node ?? []) {
    if (read.some((name) => unturned.has(name))) {
      if (WINDOW_OPERATORS.includes(opType) || opType === "BatchNormalization") {
        return true;
      }
      if (SCALING_OPERATORS.includes(opType)) {
        unturned.add(output[0] ?? input);
      }
    }
  }
  return false;
}
