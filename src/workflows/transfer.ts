// Writes `network` from a program, and hands it to `check` or `train`.

import type { LayerTraining } from "../nn/layer-training.js";
import { check } from "./check.js";
import { train } from "./train.js";
import type { CheckRequest, CheckResult, TrainRequest, TrainResult } from "./types.js";

/** As a config writes it: `"flatten"`, or `{ dense: { units: 8 } }`. */
export type LayerSpec = string | Readonly<Record<string, unknown>>;

export type Frozen =
  boolean | readonly string[] | { readonly upTo: string } | { readonly except: readonly string[] };

export type FineTuning = { readonly [Key in keyof LayerTraining]?: unknown } & {
  readonly dropout?: number;
  readonly unfreezeAfter?: number;
};

/** A base and the changes to it. They are checked as a config's are, by `check` and `train`. */
export class Transfer {
  private readonly base: Record<string, unknown>;
  private readonly edits: object[] = [];
  private readonly layers: LayerSpec[] = [];

  /** Takes what `network.base.model` and `network.base.weights` do. */
  constructor(model: string, options: { readonly weights?: string } = {}) {
    this.base = { model, ...options };
  }

  cutAt(layer: string): this {
    this.base.cut = layer;
    return this;
  }

  freeze(layers: Frozen = true): this {
    this.base.freeze = layers;
    return this;
  }

  fineTune(settings: FineTuning): this {
    Object.assign(this.base, settings);
    return this;
  }

  remove(layer: string): this {
    this.edits.push({ remove: layer });
    return this;
  }

  replace(layer: string, ...layers: LayerSpec[]): this {
    this.edits.push({ replace: { layer, with: layers } });
    return this;
  }

  insertAfter(after: string, ...layers: LayerSpec[]): this {
    this.edits.push({ insert: { after, layers } });
    return this;
  }

  resize(layer: string, width: number): this {
    this.edits.push({ resize: { layer, width } });
    return this;
  }

  /** Layers after the cut. */
  add(...layers: LayerSpec[]): this {
    this.layers.push(...layers);
    return this;
  }

  check(request: CheckRequest): Promise<CheckResult> {
    return check({ ...request, set: this.before(request.set) });
  }

  train(request: TrainRequest): Promise<TrainResult> {
    return train({ ...request, set: this.before(request.set) });
  }

  private before(overrides: readonly string[] = []): string[] {
    const base = { ...this.base, ...(this.edits.length > 0 && { edits: this.edits }) };
    return [`network=${JSON.stringify({ base, layers: this.layers })}`, ...overrides];
  }
}
