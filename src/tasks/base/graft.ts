// Makes an imported graph a part of a network, with its weights as that network's parameters.

import { BATCH } from "../../graph/dims.js";
import { nodesUnder, type Tensor } from "../../graph/tensor.js";
import type { Base, BaseHead, Grafted, ScopeSource } from "../../nn/base.js";
import { BASE_PATH, type NetworkInterface } from "../../nn/blueprint.js";
import { dependsOnTime } from "../../nn/steps.js";
import { leafOf } from "../../ops/leaves.js";
import { cast } from "../../ops/logic.js";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { Connection } from "./connection.js";
import { type EditedLayer, EditedLayers } from "./edits.js";
import { frozenLayers } from "./freezing.js";
import { lossFor, rawOutput } from "./heads.js";
import { adaptInput, type Bindings, bindSizes, pairNames } from "./inputs.js";
import type { LoadedBase } from "./load.js";
import { type Restored, restoreBase } from "./restore.js";

interface GraftedHead extends BaseHead {
  readonly output: string;
}

export class Graft implements Base {
  readonly layers: readonly EditedLayer[];
  readonly features: readonly string[];
  readonly heads: readonly GraftedHead[];
  /** By the base's name for an input, the pipeline's. */
  private readonly sources: ReadonlyMap<string, string>;
  private readonly edited: EditedLayers;
  private readonly frozen: ReadonlySet<string>;

  constructor(
    private readonly base: LoadedBase,
    private readonly ends: NetworkInterface,
  ) {
    const graph = restoreBase(base.contents.graph);
    const inputs = base.outline.inputs.map(({ name }) => name);
    const paired = pair(inputs, Object.keys(ends.inputs), "inputs", "Name as many under `inputs`.");
    this.sources = new Map(inputs.map((name, index) => [name, itemAt(paired, index)]));
    const namesOf = new Map<Tensor, string>();
    const { edits = [], freeze, cut } = base.options;
    const edited = new EditedLayers(this.listLayers(graph, namesOf), edits, paired);
    this.edited = edited;
    this.layers = edited.layers;
    this.frozen = frozenLayers(freeze, edited);
    const nearest = (tensor: Tensor): string[] => this.nearest([tensor], namesOf);
    this.heads = base.keepsHead ? this.listHeads(graph, nearest) : [];
    const last = cut === undefined ? this.beforeClassifier() : [cut];
    if (cut !== undefined) {
      edited.find(cut, [...BASE_PATH, "cut"]);
    }
    this.features = last.map((name) => edited.successorOf(name));
  }

  connect(
    inputs: ReadonlyMap<string, Tensor>,
    kept: readonly string[],
    scopeOf: ScopeSource,
  ): Grafted {
    const bindings: Bindings = new Map();
    const leaves = new Map<string, Tensor>();
    for (const input of this.base.outline.inputs) {
      const given = requireOneLength(valueAt(inputs, valueAt(this.sources, input.name)));
      leaves.set(input.name, adaptInput(given, input, bindings));
    }
    const graph = restoreBase(bindSizes(this.base.contents.graph, bindings));
    const { base, edited, frozen } = this;
    edited.refuseIdleEdits(kept);
    const layers = this.layers.filter(({ name }) => kept.includes(name));
    const ownerOf = this.ownersAmong(layers);
    const setup = { base, edited, frozen, results: graph.layers, ownerOf, scopeOf };
    const connection = new Connection(setup, leaves, this.sources);
    // A TensorFlow graph may compute in float64, and the layers after it must not.
    const activations = new Map(
      layers.map((layer) => [layer.name, cast(connection.visit(layer), "float32")]),
    );
    const raw = this.heads.map(({ output, target, options }) => {
      const loss = options.loss as string;
      const own = rawOutput(valueAt(graph.outputs, output), this.targetNamed(target), loss);
      return [target, connection.copy(own)] as const;
    });
    connection.refuseIdleKeys();
    return { activations, raw: new Map(raw) };
  }

  /** Only a layer that gives floats for each example can be read. Fills `namesOf`. */
  private listLayers(graph: Restored, namesOf: Map<Tensor, string>): EditedLayer[] {
    const batch = this.base.outline.inputs[0]?.shape[0] ?? BATCH;
    const layers: EditedLayer[] = [];
    for (const { name: own, type } of this.base.outline.layers) {
      const tensor = graph.layers.get(own);
      if (tensor === undefined || tensor.shape[0] !== batch || !tensor.dtype.startsWith("float")) {
        continue;
      }
      const name = Object.hasOwn(this.ends.inputs, own) ? `base/${own}` : own;
      // The network tells its own output layers by their type.
      layers.push({
        name,
        own,
        type: type === "output" ? "Output" : type,
        inputs: this.nearest([tensor], namesOf),
      });
      namesOf.set(tensor, name);
    }
    if (layers.length === 0) {
      throw refusal(
        "the base has no layer that gives numbers for each example",
        "Import it with --input-shape NAME=batch,SIZE,…",
      );
    }
    return layers;
  }

  /** The layers and inputs that some tensors are, or are computed from directly. */
  private nearest(tensors: readonly Tensor[], namesOf: ReadonlyMap<Tensor, string>): string[] {
    const between = nodesUnder(tensors, (tensor) => namesOf.has(tensor));
    const names = [...tensors, ...between.flatMap(({ inputs }) => inputs)].flatMap(
      (tensor) => namesOf.get(tensor) ?? this.sources.get(leafOf(tensor)?.name ?? "") ?? [],
    );
    return [...new Set(names)];
  }

  private listHeads({ outputs }: Restored, nearest: (tensor: Tensor) => string[]): GraftedHead[] {
    const targets = Object.keys(this.ends.targets);
    const hint = "Name the targets as its outputs, or add `layers` for new ones.";
    const paired = pair(targets, [...outputs.keys()], "outputs", hint);
    return targets.map((target, index) => {
      const output = itemAt(paired, index);
      const tensor = valueAt(outputs, output);
      if ("perStep" in this.targetNamed(target)) {
        throw refusal(
          "a base's own output cannot serve a target at each step",
          "Add `layers: [output]`.",
        );
      }
      if (nearest(tensor).some((name) => this.edited.successorOf(name) !== name)) {
        throw refusal(
          "an edit moves the layer that gives the base's own output",
          "Write the new head under `layers`, and name the layer that it follows as `cut`.",
        );
      }
      const loss = lossFor(this.base, tensor, this.targetNamed(target));
      const options = { loss, classWeights: this.base.options.classWeights };
      return { target, output, inputs: nearest(tensor), options };
    });
  }

  private targetNamed(name: string): NetworkInterface["targets"][string] {
    return valueAt(new Map(Object.entries(this.ends.targets)), name);
  }

  /** What the last layer that has a weight reads. */
  private beforeClassifier(): readonly string[] {
    const { original } = this.edited;
    const names = original.map(({ name }) => name);
    const ownerOf = this.ownersAmong(original);
    const weighted = this.base.outline.weights.filter(({ role }) => role === "weight");
    const owners = new Set(weighted.map(({ layer }) => ownerOf(layer)));
    return original.findLast(({ name }) => owners.has(name))?.inputs ?? names.slice(-1);
  }

  /** The weights of a layer that is not among these count towards the next one that is. */
  private ownersAmong(kept: readonly EditedLayer[]): (layer: string) => string {
    const keptAs = new Map(kept.map(({ name, own }) => [own, name]));
    const owners = new Map<string, string | undefined>();
    let next = kept.at(-1)?.name;
    for (const { name } of this.base.outline.layers.toReversed()) {
      next = keptAs.get(name) ?? next;
      owners.set(name, next);
    }
    return (layer) => owners.get(layer) ?? itemAt(this.layers, -1).name;
  }
}

function refusal(message: string, hint: string): ConfigError {
  return new ConfigError({ code: "bad-shape", path: BASE_PATH, message, hint });
}

function pair(
  wanted: readonly string[],
  given: readonly string[],
  noun: string,
  hint: string,
): string[] {
  const paired = pairNames(wanted, given);
  if (paired === undefined) {
    const [ofBase, ofData] = noun === "inputs" ? [wanted, given] : [given, wanted];
    const listed = (names: readonly string[]): string => names.map(quote).join(", ");
    throw refusal(
      `the base has the ${noun} ${listed(ofBase)}, and the data has ${listed(ofData)}`,
      hint,
    );
  }
  return paired;
}

/** An imported graph knows nothing of Lathe's padding, and would mix it in. */
function requireOneLength(input: Tensor): Tensor {
  if (dependsOnTime(input.shape)) {
    throw new ConfigError({
      code: "needs-fixed-length",
      path: [],
      message: "an imported network needs series of one length, and these differ in length",
      hint: "Cut or resample the series to one length.",
    });
  }
  return input;
}
