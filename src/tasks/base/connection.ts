// One pass through a base's layers, as a part of a network's trace.

import { fixedCount, type Shape, ShapeError } from "../../graph/shape.js";
import { type Tensor, withOrigin } from "../../graph/tensor.js";
import type { ScopeSource } from "../../nn/base.js";
import type { ParameterRequest } from "../../nn/layer.js";
import { refuseIdleKeys, splitTraining } from "../../nn/layer-training.js";
import { layers } from "../../nn/layers/index.js";
import { dropout } from "../../nn/layers/noise.js";
import type { WrittenLayer } from "../../nn/wrappers.js";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import type { EditedLayer, EditedLayers } from "./edits.js";
import type { LoadedBase } from "./load.js";
import { Refitter } from "./refit.js";

type Role = ParameterRequest["role"];

interface Setup {
  readonly base: LoadedBase;
  readonly edited: EditedLayers;
  readonly frozen: ReadonlySet<string>;
  /** By the base's name for a layer, its result in the stored graph. */
  readonly results: ReadonlyMap<string, Tensor>;
  /** By the base's name for a layer, the layer of the network that holds its weights. */
  ownerOf(layer: string): string;
  readonly scopeOf: ScopeSource;
}

/** Paths in its errors start at the base. */
export class Connection {
  private readonly refitter: Refitter;
  private readonly activations = new Map<string, Tensor>();
  private readonly weights = new Map<string, Tensor>();
  /** Of the stored weights that learn. */
  private readonly roles: Role[] = [];
  private hasDropout = false;

  /** `inputs` go by the base's names, and `sources` gives the network's name for each. */
  constructor(
    private readonly setup: Setup,
    inputs: ReadonlyMap<string, Tensor>,
    sources: ReadonlyMap<string, string>,
  ) {
    this.refitter = new Refitter(inputs, (name, shape, isNew) => this.weight(name, shape, isNew));
    for (const [name, input] of inputs) {
      this.record(valueAt(sources, name), input);
    }
  }

  visit(layer: EditedLayer): Tensor {
    const { name, written, width } = layer;
    const result = withOrigin({ layer: name, backward: false }, () =>
      explainingMisfit(name, () => (written ? this.added(layer, written) : this.stored(layer))),
    );
    if (width !== undefined && !result.shape.slice(1).includes(width)) {
      throw new ConfigError({
        code: "bad-shape",
        path: ["edits"],
        message: `layer ${quote(name)} cannot be resized`,
        hint: "Name one of the base's dense or convolutional layers, or use `replace`.",
      });
    }
    this.record(name, result);
    return result;
  }

  copy(tensor: Tensor): Tensor {
    return this.refitter.copy(tensor);
  }

  refuseIdleKeys(): void {
    const { options } = this.setup.base;
    refuseIdleKeys(splitTraining(options).training, this.roles);
    if (options.dropout !== undefined && !this.hasDropout) {
      throw new ConfigError({
        code: "dead-key",
        path: ["dropout"],
        message: "dropout has no effect, because the part that learns has no dropout layer",
        hint: "Add one: edits: [{ insert: { after: LAYER, layers: [dropout] } }].",
      });
    }
  }

  private record(name: string, value: Tensor): void {
    const { edited, results } = this.setup;
    this.activations.set(name, value);
    for (const { name: original, own = "" } of edited.original) {
      if (edited.successorOf(original) === name) {
        this.refitter.bind(valueAt(results, own), value);
      }
    }
  }

  private stored({ name, own = "", width }: EditedLayer): Tensor {
    const { base, results, scopeOf } = this.setup;
    const result = this.refitter.copy(valueAt(results, own), width);
    const rate = base.outline.layers.find((layer) => layer.name === own)?.dropout;
    if (rate === undefined || this.staysFrozen(name)) {
      return result;
    }
    this.hasDropout = true;
    return dropout.connect(scopeOf(name, {}), [result], { rate: base.options.dropout ?? rate });
  }

  private added({ name, inputs }: EditedLayer, written: WrittenLayer): Tensor {
    const { name: _name, inputs: _inputs, ...given } = written.options;
    const { training, others } = splitTraining(given);
    const scope = this.setup.scopeOf(name, training);
    const roles: Role[] = [];
    const parameter = (key: string, request: ParameterRequest): Tensor => {
      roles.push(request.role);
      return scope.parameter(key, request);
    };
    const input = valueAt(this.activations, itemAt(inputs, 0));
    const result = layers.get(written.type).connect({ ...scope, parameter }, [input], others);
    refuseIdleKeys(training, roles);
    return result;
  }

  private staysFrozen(layer: string): boolean {
    return this.setup.frozen.has(layer) && this.setup.base.options.unfreezeAfter === undefined;
  }

  private weight(name: string, shape: Shape, isNew: boolean): Tensor {
    const tensor = this.weights.get(name) ?? this.parameter(name, shape as number[], isNew);
    this.weights.set(name, tensor);
    return tensor;
  }

  private parameter(name: string, shape: readonly number[], isNew: boolean): Tensor {
    const { base, frozen, ownerOf, scopeOf } = this.setup;
    const listed = base.outline.weights.find((weight) => weight.name === name);
    const { role = "state", layer = "" } = listed ?? {};
    const owner = ownerOf(layer);
    const hasPrefix = [`${owner}/`, `${owner}.`].some((prefix) => name.startsWith(prefix));
    const key = hasPrefix ? name.slice(owner.length + 1) : name;
    if (isNew) {
      return scopeOf(owner, {}).parameter(key, freshRequest(key, shape, role));
    }
    const roleNow = this.staysFrozen(owner) ? "state" : role;
    this.roles.push(roleNow);
    return scopeOf(owner, splitTraining(base.options).training).parameter(key, {
      shape,
      role: roleNow,
      initializer: "constant",
      values: () => valueAt(base.contents.weights, name).data,
      inherited: frozen.has(owner) ? "frozen" : "kept",
      frozenEpochs: frozen.has(owner) ? base.options.unfreezeAfter : undefined,
    });
  }
}

/** A normalization that is made anew starts by changing nothing. */
function freshRequest(name: string, shape: readonly number[], role: Role): ParameterRequest {
  if (role === "weight" && shape.length > 1) {
    return { shape, role, initializer: "xavierUniform" };
  }
  const start = role === "scale" || (role === "state" && /var/i.test(name)) ? 1 : 0;
  const values = (): Float32Array => new Float32Array(fixedCount(shape)).fill(start);
  return { shape, role, initializer: "constant", values };
}

function explainingMisfit(layer: string, build: () => Tensor): Tensor {
  try {
    return build();
  } catch (cause) {
    if (!(cause instanceof ShapeError)) {
      throw cause;
    }
    throw new ConfigError({
      code: cause.code,
      path: ["edits"],
      message: `layer ${quote(layer)} does not fit what it reads: ${cause.reason}`,
      hint: "Replace that layer too, or keep the shape of what it reads.",
      cause,
    });
  }
}
