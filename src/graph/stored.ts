import * as z from "zod";
import { LatheError, quote, UserError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { Registry } from "../support/registry.js";
import { refuseNewerVersion } from "../support/versions.js";
import { type Block, blockParameter, nodesOfBlock } from "./block.js";
import type { Op } from "./op.js";
import { dtypeSchema, shapeSchema, type TensorType } from "./shape.js";
import { Node, type Tensor, withOrigin } from "./tensor.js";

/** Version 1 has no `layers`. */
const GRAPH_VERSION = 2;
export const DEEPEST_BLOCKS = 50;

/** A node's place in the list, and the number of one of its outputs. */
const reference = z.tuple([z.int().nonnegative(), z.int().nonnegative()]);
const namedReferences = z.array(z.strictObject({ name: z.string(), value: reference }));

type Reference = z.infer<typeof reference>;

interface StoredNode {
  op: string;
  layer?: string;
  inputs: Reference[];
  options: unknown;
  blocks?: StoredBlock[];
}

/** Its references count the parameters first, and then the nodes. */
interface StoredBlock {
  parameters: TensorType[];
  nodes: StoredNode[];
  results: Reference[];
}

const storedNode: z.ZodType<StoredNode> = z.strictObject({
  op: z.string(),
  layer: z.string().optional(),
  inputs: z.array(reference),
  options: z.unknown(),
  blocks: z.array(z.lazy(() => storedBlock)).optional(),
});

const storedBlock: z.ZodType<StoredBlock> = z.strictObject({
  parameters: z.array(z.strictObject({ shape: shapeSchema, dtype: dtypeSchema })),
  nodes: z.array(storedNode),
  results: z.array(reference),
});

const storedGraph = z.strictObject({
  version: z.literal([1, GRAPH_VERSION]),
  nodes: z.array(storedNode),
  outputs: namedReferences,
  layers: namedReferences.default([]),
});

/** A graph as JSON. Its placeholders and variables are nodes that carry a name. */
export type StoredGraph = z.infer<typeof storedGraph>;

export type Weights = ReadonlyMap<
  string,
  { readonly shape: readonly number[]; readonly data: Float32Array }
>;

/** `layers` holds what each layer and each input of a network gives. */
export function storeGraph(
  outputs: ReadonlyMap<string, Tensor>,
  layers: ReadonlyMap<string, Tensor> = new Map(),
): StoredGraph {
  const all = [...outputs, ...layers];
  const { nodes, results } = storeBlock({ parameters: [], results: all.map(([, value]) => value) });
  const named = all.map(([name], index) => ({ name, value: itemAt(results, index) }));
  return {
    version: GRAPH_VERSION,
    nodes,
    outputs: named.slice(0, outputs.size),
    layers: named.slice(outputs.size),
  };
}

function storeBlock(block: Block): StoredBlock {
  const { parameters, results } = block;
  const nodes = nodesOfBlock(block);
  const references = new Map<Tensor, Reference>(
    parameters.map((parameter, place) => [parameter, [place, 0]]),
  );
  for (const [place, { outputs }] of nodes.entries()) {
    for (const output of outputs) {
      references.set(output, [parameters.length + place, output.index]);
    }
  }
  const refer = (tensor: Tensor): Reference => valueAt(references, tensor);
  return {
    parameters: parameters.map(({ shape, dtype }) => ({ shape, dtype })),
    nodes: nodes.map((node) => storeNode(node, node.inputs.map(refer))),
    results: results.map(refer),
  };
}

function storeNode(node: Node, inputs: Reference[]): StoredNode {
  const { op, origin } = node;
  const { blocks, ...options } = node.options as { blocks?: readonly Block[] };
  return {
    op: op.name,
    ...(origin.layer === "" ? {} : { layer: origin.layer }),
    inputs,
    options,
    ...(blocks === undefined ? {} : { blocks: blocks.map(storeBlock) }),
  };
}

/** Rebuilds a graph's outputs, checking every node as if it had been written by hand. */
export function restoreGraph(json: unknown, ops: Registry<Op>): Map<string, Tensor> {
  return restoreWithLayers(json, ops).outputs;
}

export function restoreWithLayers(
  json: unknown,
  ops: Registry<Op>,
): Record<"outputs" | "layers", Map<string, Tensor>> {
  refuseNewerGraph(json);
  const nodes: Node[] = [];
  try {
    const stored = storedGraph.parse(json);
    restoreNodes(stored.nodes, nodes, ops, 0);
    const byName = (named: StoredGraph["outputs"]): Map<string, Tensor> =>
      new Map(named.map(({ name, value }) => [name, follow(nodes, value)]));
    return { outputs: byName(stored.outputs), layers: byName(stored.layers) };
  } catch (cause) {
    throw damagedGraph(`at node ${nodes.length}, ${describeFault(cause)}`, cause);
  }
}

function follow(nodes: readonly Node[], [place, output]: Reference): Tensor {
  return itemAt(itemAt(nodes, place).outputs, output);
}

/** Appends to `nodes`, whose length therefore tells where a fault lies. */
function restoreNodes(
  stored: readonly StoredNode[],
  nodes: Node[],
  ops: Registry<Op>,
  depth: number,
): void {
  for (const { op: name, layer = "", inputs, options, blocks } of stored) {
    const op = ops.get(name);
    const restored = blocks?.map((block) => restoreBlock(block, ops, depth + 1));
    const given = restored === undefined ? options : { ...(options as object), blocks: restored };
    const operands = inputs.map((input) => follow(nodes, input));
    const build = (): Node => new Node(op, operands, op.options.parse(given));
    nodes.push(withOrigin({ layer, backward: false }, build));
  }
}

function restoreBlock(stored: StoredBlock, ops: Registry<Op>, depth: number): Block {
  if (depth > DEEPEST_BLOCKS) {
    throw new RangeError(`blocks are nested deeper than the limit of ${DEEPEST_BLOCKS} levels`);
  }
  const parameters = stored.parameters.map(blockParameter);
  const nodes = parameters.map(({ node }) => node);
  restoreNodes(stored.nodes, nodes, ops, depth);
  return { parameters, results: stored.results.map((result) => follow(nodes, result)) };
}

export function damagedGraph(reason: string, cause?: unknown): UserError {
  return new UserError({
    code: "damaged-model",
    message: `the model's graph is damaged: ${reason}`,
    hint: "Use an intact copy of the model, or train it again.",
    cause,
  });
}

function describeFault(fault: unknown): string {
  if (fault instanceof z.ZodError) {
    const { path, message } = itemAt(fault.issues, 0);
    return `${quote(path.join("."))}: ${message}`;
  }
  if (fault instanceof LatheError || fault instanceof RangeError) {
    return fault.message;
  }
  throw fault;
}

export function refuseNewerGraph(json: unknown, file?: string): void {
  const version = (json as { version?: unknown } | null)?.version;
  refuseNewerVersion(version, GRAPH_VERSION, { name: "the graph", code: "newer-model", file });
}
