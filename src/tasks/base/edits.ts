// A base's list of layers, after `edits`.

import type { BaseLayer } from "../../nn/base.js";
import type { BaseEdit } from "../../nn/base-options.js";
import { Blocks } from "../../nn/blocks.js";
import { BASE_PATH } from "../../nn/blueprint.js";
import { layers as layerTypes } from "../../nn/layers/index.js";
import { unwrap, type WrittenLayer } from "../../nn/wrappers.js";
import { ConfigError, type ConfigPath, quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { suggestName } from "../../support/suggest.js";

export interface EditedLayer extends BaseLayer {
  /** Its name in the base, unless an edit added it. */
  readonly own?: string;
  readonly written?: WrittenLayer;
  readonly width?: number;
}

export class EditedLayers {
  layers: readonly EditedLayer[];
  /** By a name in the unedited network: the layer or input that its readers now read. */
  private readonly successors = new Map<string, string>();
  /** For each edit, the layer that must be in the network for it to have an effect. */
  private readonly witnesses: { readonly name: string; readonly path: ConfigPath }[] = [];
  private readonly blocks = new Blocks();
  private readonly names: Set<string>;

  constructor(
    readonly original: readonly EditedLayer[],
    edits: readonly BaseEdit[],
    inputs: readonly string[],
  ) {
    this.layers = original;
    this.names = new Set([...inputs, ...original.map(({ name }) => name)]);
    for (const [index, edit] of edits.entries()) {
      this.apply(edit, [...BASE_PATH, "edits", index]);
    }
  }

  successorOf(name: string): string {
    return this.successors.get(name) ?? name;
  }

  find(name: string, path: ConfigPath): EditedLayer {
    const layer = this.layers.find((candidate) => candidate.name === name);
    if (layer === undefined) {
      const names = this.layers.map((candidate) => candidate.name);
      const message = `the base has no layer ${quote(name)}`;
      throw new ConfigError({
        code: "unknown-name",
        path,
        message,
        hint: suggestName(name, names),
      });
    }
    return layer;
  }

  /** The error's path starts at the base. */
  refuseIdleEdits(kept: readonly string[]): void {
    const isCutOff = (name: string): boolean =>
      !kept.includes(name) && this.layers.some((layer) => layer.name === name);
    const idle = this.witnesses.find(({ name }) => isCutOff(name));
    if (idle !== undefined) {
      throw new ConfigError({
        code: "dead-key",
        path: idle.path.slice(BASE_PATH.length),
        message: `an edit has no effect, because the base is cut before ${quote(idle.name)}`,
        hint: "Remove the edit, or name a later layer as `cut`.",
      });
    }
  }

  private apply({ remove, replace, insert, resize }: BaseEdit, path: ConfigPath): void {
    if (remove !== undefined) {
      this.remove(this.find(remove, [...path, "remove"]), path);
    }
    if (replace !== undefined) {
      const layer = this.find(replace.layer, [...path, "replace", "layer"]);
      this.insert(layer, replace.with, [...path, "replace", "with"]);
      this.remove(layer, path);
    }
    if (insert !== undefined) {
      const layer = this.find(insert.after, [...path, "insert", "after"]);
      this.insert(layer, insert.layers, [...path, "insert", "layers"]);
    }
    if (resize !== undefined) {
      const resized = this.find(resize.layer, [...path, "resize", "layer"]);
      const { width } = resize;
      this.layers = this.layers.map((layer) => (layer === resized ? { ...layer, width } : layer));
      this.witnesses.push({ name: resized.name, path });
    }
  }

  private remove({ name, inputs }: EditedLayer, path: ConfigPath): void {
    if (inputs.length !== 1) {
      throw new ConfigError({
        code: "bad-shape",
        path,
        message: `layer ${quote(name)} reads ${inputs.length} layers, so none can take its place`,
        hint: "Cut the base before it, and write the rest under `layers`.",
      });
    }
    this.layers = this.layers.filter((layer) => layer.name !== name);
    this.redirect(name, itemAt(inputs, 0));
    this.witnesses.push({ name: itemAt(inputs, 0), path });
  }

  private insert({ name: after }: EditedLayer, choices: readonly Choice[], path: ConfigPath): void {
    let last = after;
    const place = { blocks: this.blocks, reads: [after] };
    const all = choices.flatMap((choice, index) => unwrap(choice, [...path, index], place));
    for (const written of all) {
      const added = { name: this.nameFor(written), type: written.type, inputs: [last], written };
      requireChainable(written);
      this.redirect(last, added.name);
      const index = this.layers.findIndex(({ name }) => name === last) + 1;
      this.layers = this.layers.toSpliced(index, 0, added);
      last = added.name;
    }
    this.witnesses.push({ name: last, path });
  }

  private nameFor({ type, options, path }: WrittenLayer): string {
    let name = options.name ?? `${type}_added`;
    if (options.name !== undefined && this.names.has(name)) {
      throw new ConfigError({
        code: "duplicate-name",
        path: [...path, "name"],
        message: `the name ${quote(name)} is taken`,
        hint: "Give each layer a name of its own.",
      });
    }
    for (let count = 2; this.names.has(name); count++) {
      name = `${type}_added${count}`;
    }
    this.names.add(name);
    return name;
  }

  private redirect(from: string, to: string): void {
    const moved = (name: string): string => (name === from ? to : name);
    this.layers = this.layers.map((layer) => ({ ...layer, inputs: layer.inputs.map(moved) }));
    for (const { name } of this.original) {
      this.successors.set(name, moved(this.successorOf(name)));
    }
  }
}

function requireChainable({ type, options, path, eachStep }: WrittenLayer): void {
  if (layerTypes.find(type)?.arity !== 1 || options.inputs !== undefined || eachStep) {
    throw new ConfigError({
      code: "bad-shape",
      path,
      message: "an edit takes plain hidden layers, each of which reads the one before it",
      hint: "Write this one under network.layers.",
    });
  }
}
