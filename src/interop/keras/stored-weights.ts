// Finds each layer's arrays in the two layouts that Keras has used.

import { quote } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import type { WeightRole } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import { definitionOf, optionsOf } from "./catalogue.js";
import { arrayAt, groupAt, type Hdf5Group, type StoredArray } from "./hdf5.js";
import { isModel, type KerasLayer } from "./structure.js";

/** A layer's own arrays, by the names in its definition. Those of a custom layer are numbered. */
export type LayerArrays = Map<KerasLayer, Map<string, StoredArray>>;

interface Slot {
  readonly layer: KerasLayer;
  readonly name: string;
}

export function roleOf(name: string): WeightRole {
  if (/(mean|variance|count)$/.test(name)) {
    return "state";
  }
  if (/(bias|beta)/.test(name)) {
    return "bias";
  }
  return /(gamma|alpha|scale)$/.test(name) ? "scale" : "weight";
}

function weightNames(layer: KerasLayer): string[] {
  const definition = definitionOf(layer);
  return definition?.weights?.(optionsOf(layer, definition)) ?? [];
}

function isMappedByPlugin(layer: KerasLayer): boolean {
  return !isModel(layer) && definitionOf(layer) === undefined;
}

/** A long list is split over the attributes NAME0, NAME1, … */
function listAttribute({ attributes }: Hdf5Group, name: string): readonly string[] {
  const pieces = range(attributes.size).flatMap((index) => attributes.get(`${name}${index}`) ?? []);
  return attributes.get(name) ?? pieces;
}

export function listsLayers(root: Hdf5Group): boolean {
  return listAttribute(root, "layer_names").length > 0;
}

export function weightPaths(root: Hdf5Group): string[] {
  return [...root.groups.values()].flatMap((group) => listAttribute(group, "weight_names"));
}

export class StoredWeights {
  readonly arrays: LayerArrays = new Map();

  constructor(
    private readonly source: ModelSource,
    private readonly major: number,
  ) {}

  /** The older layout: a group for each outermost layer, with a list of its weights' paths. */
  readListed(model: KerasLayer, root: Hdf5Group): void {
    const groups = listAttribute(root, "layer_names")
      .map((name) => groupAt(root, name))
      .filter((group) => group !== undefined)
      .filter((group) => listAttribute(group, "weight_names").length > 0);
    for (const layer of model.children) {
      const named = groupAt(root, layer.name);
      const paths = named === undefined ? [] : listAttribute(named, "weight_names");
      const slots = this.slotsOf(layer, paths, true).flat();
      if (slots.length > 0) {
        // Keras matches by order, so that weights fit a model whose layers were named anew.
        this.fill(layer, slots, groups.shift());
      }
    }
    if (groups.length > 0) {
      throw this.source.damaged("the weights are those of a model with more layers");
    }
  }

  private fill(owner: KerasLayer, slots: readonly Slot[], group: Hdf5Group | undefined): void {
    const paths = group === undefined ? [] : listAttribute(group, "weight_names");
    this.expectCount(owner, slots.length, paths.length);
    for (const [index, slot] of slots.entries()) {
      this.put(slot, group && arrayAt(group, paths[index] ?? ""));
    }
  }

  /** The trainable weights and then the others, which is the order of the list. */
  private slotsOf(layer: KerasLayer, paths: readonly string[], isOutermost = false): Slot[][] {
    const own = isOutermost ? paths : paths.filter((path) => path.split("/").includes(layer.name));
    const names = isMappedByPlugin(layer) ? range(own.length).map(String) : weightNames(layer);
    const slots = names.map((name) => ({ layer, name }));
    const parts = [
      [
        slots.filter(({ name }) => roleOf(name) !== "state"),
        slots.filter(({ name }) => roleOf(name) === "state"),
      ],
      ...layer.children.map((child) => this.slotsOf(child, paths)),
    ];
    const trainable = parts.flatMap(([first = []]) => first);
    const fixed = parts.flatMap(([, second = []]) => second);
    if (layer.config.trainable !== false) {
      return [trainable, fixed];
    }
    return [[], this.major >= 3 ? parts.flat(2) : [...trainable, ...fixed]];
  }

  /** The newer layout: groups that mirror Python's objects, with numbered arrays under `vars`. */
  readNested(layer: KerasLayer, group: Hdf5Group | undefined): void {
    if (isModel(layer)) {
      const layers = groupAt(group, "layers") ?? groupAt(group, "_layer_checkpoint_dependencies");
      const seen = new Map<string, number>();
      for (const child of layer.children.filter(({ type }) => !type.startsWith("ops."))) {
        const key = snakeCase(child.type.replace(/\(.*/, ""));
        const earlier = seen.get(key) ?? 0;
        seen.set(key, earlier + 1);
        this.readNested(child, groupAt(layers, earlier === 0 ? key : `${key}_${earlier}`));
      }
      return;
    }
    const attributes =
      layer.type === "Bidirectional" ? ["forward_layer", "backward_layer"] : ["layer"];
    for (const [index, child] of layer.children.entries()) {
      this.readNested(child, groupAt(group, attributes[index] ?? ""));
    }
    if (!this.reuseShared(layer, group)) {
      this.readVariables(layer, group);
    }
  }

  /** A layer that two nested models share is stored with the first only. */
  private reuseShared(layer: KerasLayer, group: Hdf5Group | undefined): boolean {
    if (group !== undefined) {
      return false;
    }
    for (const [{ name, type }, arrays] of this.arrays) {
      if (name === layer.name && type === layer.type) {
        this.arrays.set(layer, arrays);
        return true;
      }
    }
    return false;
  }

  private readVariables(layer: KerasLayer, group: Hdf5Group | undefined): void {
    const isCustom = isMappedByPlugin(layer);
    const names = weightNames(layer);
    // Attention's weights, such as query_dense/kernel, lie in layers of its own.
    const owners = new Set(names.map((name) => name.slice(0, Math.max(name.indexOf("/"), 0))));
    const holders = [...owners].map(
      (owner) => groupAt(group, owner || "cell") ?? groupAt(group, `_${owner}`) ?? group,
    );
    const stored = isCustom ? allVariables(group) : holders.flatMap(variablesOf);
    const wanted = isCustom ? range(stored.length).map(String) : names;
    this.expectCount(layer, wanted.length, stored.length);
    for (const [index, name] of wanted.entries()) {
      this.put({ layer, name }, stored[index]);
    }
  }

  private expectCount({ name }: KerasLayer, wanted: number, stored: number): void {
    if (wanted !== stored) {
      throw this.source.damaged(
        `${quote(name)} needs ${wanted} arrays of weights, and has ${stored}`,
      );
    }
  }

  private put({ layer, name }: Slot, array: StoredArray | undefined): void {
    if (array === undefined) {
      throw this.source.damaged(`the ${name} of ${quote(layer.name)} is missing`);
    }
    this.arrays.set(layer, (this.arrays.get(layer) ?? new Map()).set(name, array));
  }
}

function variablesOf(group: Hdf5Group | undefined): (StoredArray | undefined)[] {
  const arrays = groupAt(group, "vars")?.arrays;
  return range(arrays?.size ?? 0).map((index) => arrays?.get(String(index)));
}

function allVariables(group: Hdf5Group | undefined): (StoredArray | undefined)[] {
  return [...variablesOf(group), ...[...(group?.groups.values() ?? [])].flatMap(allVariables)];
}

function snakeCase(type: string): string {
  return type
    .replace(/(.)([A-Z][a-z]+)/g, "$1_$2")
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .toLowerCase();
}
