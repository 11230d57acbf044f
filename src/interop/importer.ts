// What a format's importer is given, and what it gives back.

import type { Tensor } from "../graph/tensor.js";
import type { Choice } from "../support/registry.js";
import type { ModelSource } from "./model-source.js";
import type { UnsupportedPart } from "./problems.js";

/** Training penalises a "weight", leaves a "bias" or "scale" unpenalised, and keeps a "state". */
export type WeightRole = "weight" | "bias" | "scale" | "state";

export interface ImportedWeight {
  readonly shape: readonly number[];
  readonly data: Float32Array;
  readonly role: WeightRole;
  /** The layer that it belongs to, or "". */
  readonly layer: string;
}

export interface ImportedInput {
  /** A placeholder, in the source's axis order. */
  readonly tensor: Tensor;
  /** Channels or features come right after the batch, as in [batch, channels, height, width]. */
  readonly channelsFirst: boolean;
}

export interface ImportedLayer {
  /** The source's word for it, such as Conv2D. */
  readonly type: string;
  /** Where the network can be cut. Channels last, wherever the importer holds them so. */
  readonly output: Tensor;
  /** The share of its output that further training drops. */
  readonly dropout?: number;
}

/** What the file says about training, as entries of Lathe's own registries. */
export interface ImportedTraining {
  readonly loss?: Choice | string;
  readonly optimizer?: Choice | string;
}

/** A forward graph, as it predicts. `NetworkBuilder` makes one. */
export interface ImportedNetwork {
  readonly inputs: ReadonlyMap<string, ImportedInput>;
  /** In the source's axis order. */
  readonly outputs: ReadonlyMap<string, Tensor>;
  readonly layers: ReadonlyMap<string, ImportedLayer>;
  readonly weights: ReadonlyMap<string, ImportedWeight>;
  /** Names the scaling of raw values that is part of the graph, such as "standardize". */
  readonly preprocessing?: string;
  readonly training: ImportedTraining;
  /** What the user should know, such as a stored loss that Lathe does not have. */
  readonly notes: readonly string[];
}

/** A layer or op whose code is not in the file. */
export interface CustomLayerUse {
  readonly name: string;
  readonly inputs: readonly Tensor[];
  /** Its settings as the file has them, as JSON. */
  readonly config: Readonly<Record<string, unknown>>;
  /** In the file's order. */
  readonly weights: readonly Tensor[];
}

export type CustomLayer = (use: CustomLayerUse) => Tensor;

/** The choices that only some formats have. */
export interface FormatOptions {
  /** A file of weights, for a model that holds only its structure. */
  readonly weights?: string;
  /** The nodes to compute, in place of those that the file implies. */
  readonly outputs?: readonly string[];
  /** One of the several functions that a file holds. */
  readonly signature?: string;
}

export interface ImportContext extends FormatOptions {
  /** Sizes for inputs that the file leaves open. `NetworkBuilder.input` applies them. */
  readonly inputShapes?: ReadonlyMap<string, readonly (number | string)[]>;
  /** What a plugin maps this type of layer or op to, if any does. */
  customLayer(type: string): CustomLayer | undefined;
}

/** A file that has been parsed, whether or not Lathe can run it. */
export interface ForeignModel {
  /** The format's or the writer's version, such as "Keras 2.3.1" or "opset 17". */
  readonly version: string;
  /** Its layers or ops, in order. */
  readonly parts: readonly { readonly name: string; readonly type: string }[];
  /** All that can be told without converting. `convert` is called only if there is none. */
  readonly unsupported: readonly UnsupportedPart[];
  /** Throws an `UnsupportedError` for whatever else it finds. */
  convert(): ImportedNetwork | Promise<ImportedNetwork>;
}

export type ReadForeignModel = (
  source: ModelSource,
  context: ImportContext,
) => ForeignModel | Promise<ForeignModel>;

export interface Importer {
  /** For `--format`. */
  readonly name: string;
  /** As messages spell it, such as "Keras". */
  readonly title: string;
  /** Those that it heeds. Any other is refused. */
  readonly options: readonly (keyof FormatOptions)[];
  /** By the first bytes, a zip's entries or the extension. It must load no heavy code. */
  recognizes(source: ModelSource): boolean;
  load(): Promise<ReadForeignModel>;
}
