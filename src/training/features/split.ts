// Parts a network into a front that training cannot change, and the rest.

import { BATCH } from "../../graph/dims.js";
import { rewriteGraph } from "../../graph/rewrite.js";
import { isFixed } from "../../graph/shape.js";
import { nodesUnder, type Tensor } from "../../graph/tensor.js";
import type { NetworkInterface } from "../../nn/blueprint.js";
import type { Network } from "../../nn/network.js";
import { countValues } from "../../nn/parameters.js";
import type { Trace } from "../../nn/trace.js";
import { leafOf, placeholder } from "../../ops/leaves.js";
import { itemAt, valueAt } from "../../support/lists.js";

export interface SplitNetwork {
  /** What the front gives, by the name of the input that takes it. */
  readonly features: ReadonlyMap<string, Tensor>;
  readonly rest: Network;
  /** The inputs of the whole network that the rest has no use for. */
  readonly spentInputs: readonly string[];
}

export function leafNames(tensors: readonly Tensor[]): Set<string> {
  const all = nodesUnder(tensors).flatMap(({ outputs }) => outputs);
  return new Set(all.flatMap((tensor) => leafOf(tensor)?.name ?? []));
}

/** Undefined if no layer with weights gives the same for an example at every step. */
export function splitNetwork(network: Network): SplitNetwork | undefined {
  const { ends, sources } = network;
  if (ends === undefined || sources === undefined) {
    return undefined;
  }
  const whole = network.trace(true);
  const changing = changingTensors(whole, ends);
  const tensorOf = (layer: string): Tensor => valueAt(whole.activations, layer);
  const later = network.layers.filter(({ name }) => changing.has(tensorOf(name)));
  const read = new Set(later.flatMap(({ name }) => valueAt(sources, name)));
  const isWorthKeeping = (tensor: Tensor): boolean =>
    isRowOfFloats(tensor) && [...leafNames([tensor])].some((name) => !(name in ends.inputs));
  const edge = [...read].filter(
    (name) => !changing.has(tensorOf(name)) && isWorthKeeping(tensorOf(name)),
  );
  const needed = leafNames([startingAt(edge, whole).loss]);
  const fed = edge.filter((name) => needed.has(name));
  if (fed.length === 0) {
    return undefined;
  }

  const spentInputs = Object.keys(ends.inputs).filter((name) => !needed.has(name));
  const inputs = [
    ...Object.entries(ends.inputs).filter(([name]) => needed.has(name)),
    ...fed.map((name) => [name, { shape: tensorOf(name).shape.slice(1) }]),
  ];
  const parameters = network.parameters.filter(
    ({ name, layer }) => needed.has(name) || later.some((kept) => kept.name === layer),
  );
  const rest: Network = {
    ends: { ...ends, inputs: Object.fromEntries(inputs) },
    parameters,
    parameterCount: countValues(parameters),
    layers: later,
    sources,
    graph: network.graph,
    trace: (training, settings) => startingAt(edge, network.trace(training, settings)),
  };
  return { features: new Map(fed.map((name) => [name, tensorOf(name)])), rest, spentInputs };
}

function isRowOfFloats({ shape, dtype }: Tensor): boolean {
  return dtype === "float32" && shape[0] === BATCH && isFixed(shape.slice(1));
}

/** Those that depend on a weight that learns, a running statistic or a random draw. */
function changingTensors(trace: Trace, { inputs }: NetworkInterface): Set<Tensor> {
  const updated = new Set(trace.stateUpdates.map(({ target }) => target));
  const steady = [...trace.parameters]
    .filter(([{ role }, tensor]) => role === "state" && !updated.has(tensor))
    .map(([{ name }]) => name);
  const steadyLeaves = new Set([...steady, ...Object.keys(inputs)]);
  const changing = new Set<Tensor>();
  for (const { inputs: operands, outputs } of nodesUnder([...trace.activations.values()])) {
    for (const tensor of outputs) {
      const leaf = leafOf(tensor);
      if (leaf ? !steadyLeaves.has(leaf.name) : operands.some((one) => changing.has(one))) {
        changing.add(tensor);
      }
    }
  }
  return changing;
}

/** The same trace, with these layers as inputs. */
function startingAt(layers: readonly string[], trace: Trace): Trace {
  const { loss, divisors, predictions, parameters, activations, stateUpdates } = trace;
  const replacements = layers.map((name) => {
    const tensor = valueAt(activations, name);
    return [tensor, (): Tensor => placeholder(name, tensor.shape)] as const;
  });
  const originals = [
    loss,
    ...divisors.filter((divisor) => typeof divisor !== "string"),
    ...[predictions, parameters, activations].flatMap((tensors) => [...tensors.values()]),
    ...stateUpdates.map(({ value }) => value),
  ];
  const copies = rewriteGraph(originals, new Map(replacements));
  const copyOf = (tensor: Tensor): Tensor => itemAt(copies, originals.indexOf(tensor));
  const copied = <Key>(tensors: ReadonlyMap<Key, Tensor>): Map<Key, Tensor> =>
    new Map([...tensors].map(([key, tensor]) => [key, copyOf(tensor)]));
  return {
    loss: copyOf(loss),
    divisors: divisors.map((divisor) => (typeof divisor === "string" ? divisor : copyOf(divisor))),
    predictions: copied(predictions),
    parameters: copied(parameters),
    activations: copied(activations),
    stateUpdates: stateUpdates.map(({ target, value }) => {
      return { target: copyOf(target), value: copyOf(value) };
    }),
    carries: [],
  };
}
