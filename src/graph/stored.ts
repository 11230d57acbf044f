import * as z from "zod";
import { LatheError, quote, UserError } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { Registry } from "../support/registry.js";
import type { Op } from "./op.js";
import { Node, nodesUnder, type Tensor, withOrigin } from "./tensor.js";

const GRAPH_VERSION = 1;

/** A node's place in the list, and the number of one of its outputs. */
const reference = z.tuple([z.int().nonnegative(), z.int().nonnegative()]);
const namedReferences = z.array(z.strictObject({ name: z.string(), value: reference }));

const storedGraph = z.strictObject({
  version: z.literal(GRAPH_VERSION),
  nodes: z.array(
    z.strictObject({
      op: z.string(),
      layer: z.string().optional(),
      inputs: z.array(reference),
      options: z.unknown(),
    }),
  ),
  outputs: namedReferences,
});

/** A graph as JSON. Its placeholders and variables are nodes that carry a name. */
export type StoredGraph = z.infer<typeof storedGraph>;

export type Weights = ReadonlyMap<
  string,
  { readonly shape: readonly number[]; readonly data: Float32Array }
>;

export function storeGraph(outputs: ReadonlyMap<string, Tensor>): StoredGraph {
  const nodes = nodesUnder([...outputs.values()]);
  const places = new Map(nodes.map((node, place) => [node, place]));
  const refer = (tensor: Tensor): [number, number] => [valueAt(places, tensor.node), tensor.index];
  return {
    version: GRAPH_VERSION,
    nodes: nodes.map(({ op, origin, inputs, options }) => ({
      op: op.name,
      ...(origin.layer === "" ? {} : { layer: origin.layer }),
      inputs: inputs.map(refer),
      options,
    })),
    outputs: [...outputs].map(([name, tensor]) => ({ name, value: refer(tensor) })),
  };
}

/** Rebuilds a graph's outputs, checking every node as if it had been written by hand. */
export function restoreGraph(json: unknown, ops: Registry<Op>): Map<string, Tensor> {
  refuseNewerVersion(json);
  const nodes: Node[] = [];
  const find = ([place, output]: readonly [number, number]): Tensor =>
    itemAt(itemAt(nodes, place).outputs, output);
  try {
    const stored = storedGraph.parse(json);
    for (const { op: name, layer = "", inputs, options } of stored.nodes) {
      const op = ops.get(name);
      const build = (): Node => new Node(op, inputs.map(find), op.options.parse(options));
      nodes.push(withOrigin({ layer, backward: false }, build));
    }
    return new Map(stored.outputs.map(({ name, value }) => [name, find(value)]));
  } catch (cause) {
    throw damagedGraph(`at node ${nodes.length}, ${describeFault(cause)}`, cause);
  }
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

function refuseNewerVersion(json: unknown): void {
  const version = (json as { version?: unknown } | null)?.version;
  if (typeof version === "number" && version > GRAPH_VERSION) {
    throw new UserError({
      code: "newer-model",
      message: `the graph has format version ${version}, and this Lathe reads up to ${GRAPH_VERSION}`,
      hint: "Upgrade Lathe.",
    });
  }
}
