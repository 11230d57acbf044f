import { restoreGraph, storeGraph } from "../../src/graph/stored.js";
import { nodesUnder } from "../../src/graph/tensor.js";
import type { Feeds } from "../../src/graphs/feeds.js";
import { Members } from "../../src/graphs/members.js";
import { Runner } from "../../src/graphs/runner.js";
import type { ImportedNetwork } from "../../src/interop/importer.js";
import { type OpenOptions, openForeign } from "../../src/interop/open-foreign.js";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { ops } from "../../src/ops/index.js";
import { leafOf } from "../../src/ops/leaves.js";

export async function importNetwork(file: string, options?: OpenOptions) {
  return (await openForeign(file, options)).convert();
}

/** Runs the graph as a model zip would hold it. The outputs keep the network's order. */
export function runImported(network: ImportedNetwork, feeds: Feeds): Record<string, NDArray> {
  const outputs = restoreGraph(JSON.parse(JSON.stringify(storeGraph(network.outputs))), ops);
  const members = new Members();
  for (const [name, { tensor }] of network.inputs) {
    members.tensors.set(name, tensor);
  }
  for (const tensor of nodesUnder([...outputs.values()]).flatMap((node) => node.outputs)) {
    const name = leafOf(tensor)?.name;
    if (name === undefined) {
      continue;
    }
    members.tensors.set(name, tensor);
    const weight = network.weights.get(name);
    if (weight !== undefined) {
      const value = new NDArray({ data: weight.data, shape: weight.shape, dtype: "float32" });
      members.variables.set(name, { tensor, role: "weight", value });
    }
  }
  const results = new Runner(members, [...outputs.values()], 1).run(feeds);
  return Object.fromEntries([...outputs.keys()].map((name, at) => [name, results[at] as NDArray]));
}
