// A network that was trained elsewhere, as the first part of one that a config describes.

import type { Tensor } from "../graph/tensor.js";
import type { LayerScope } from "./layer.js";
import type { LayerTraining } from "./layer-training.js";

export type ScopeSource = (layer: string, training: LayerTraining) => LayerScope;

export interface BaseLayer {
  readonly name: string;
  readonly type: string;
  /** Network inputs or earlier layers. */
  readonly inputs: readonly string[];
}

/** One of the base's own outputs, which serves a target with no new weights. */
export interface BaseHead {
  readonly target: string;
  /** The layers that it is computed from. */
  readonly inputs: readonly string[];
  /** Those of an output layer. */
  readonly options: Readonly<Record<string, unknown>>;
}

export interface Grafted {
  readonly activations: ReadonlyMap<string, Tensor>;
  /** By target: what its loss reads, which is the base's output before any softmax or sigmoid. */
  readonly raw: ReadonlyMap<string, Tensor>;
}

export interface Base {
  /** Those that later layers may read by name, each after its own inputs. */
  readonly layers: readonly BaseLayer[];
  /** What the first new layer reads by default: the base less its classifier. */
  readonly features: readonly string[];
  /** Empty if new layers follow. */
  readonly heads: readonly BaseHead[];
  /** Builds the `kept` layers on the network's inputs. */
  connect(
    inputs: ReadonlyMap<string, Tensor>,
    kept: readonly string[],
    scopeOf: ScopeSource,
  ): Grafted;
}

/** The layers that these names depend on, themselves included, in order. */
export function layersUnder(
  { layers }: Pick<Base, "layers">,
  names: readonly string[],
): BaseLayer[] {
  const needed = new Set(names);
  for (const { name, inputs } of layers.toReversed()) {
    for (const input of needed.has(name) ? inputs : []) {
      needed.add(input);
    }
  }
  return layers.filter(({ name }) => needed.has(name));
}
