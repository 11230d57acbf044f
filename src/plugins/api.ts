// What a plugin sees. It names no internal type but Tensor, so the registries are free to change.

import type * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import type * as ops from "../graphs/ops.js";
import type * as schemas from "./schemas.js";

/** The default export of a plugin's module. */
export type Plugin = (toolkit: PluginToolkit) => PluginDefinitions | Promise<PluginDefinitions>;

export interface PluginToolkit {
  /** Rises only with a change that could break a plugin. */
  readonly apiVersion: 1;
  readonly ops: typeof ops;
  readonly z: typeof schemas;
}

/** Each by the name that a config uses. */
export interface PluginDefinitions {
  readonly layers?: Readonly<Record<string, PluginLayer>>;
  readonly losses?: Readonly<Record<string, PluginLoss>>;
  readonly transforms?: Readonly<Record<string, PluginTransform>>;
  /** For `lathe import`, by the type that the other framework's file gives. */
  readonly importedLayers?: Readonly<Record<string, PluginImportedLayer>>;
}

export type PluginOptions = Readonly<Record<string, unknown>>;

interface Configurable {
  /** A zod schema for each key that a config may give. */
  readonly options?: Readonly<Record<string, z.ZodType>>;
}

export interface PluginParameter {
  readonly shape: readonly number[];
  /** Defaults to "weight", the only role that penalties and decay apply to. */
  readonly role?: "weight" | "bias" | "scale";
  /** As in a config. Defaults to xavierUniform for a weight, 0 for a bias and 1 for a scale. */
  readonly initializer?: string | Readonly<Record<string, unknown>>;
}

export interface PluginLayerContext {
  /** The first of `inputs`. */
  readonly input: Tensor;
  readonly inputs: readonly Tensor[];
  readonly options: PluginOptions;
  /** False for validation and prediction. */
  readonly training: boolean;
  parameter(name: string, request: PluginParameter): Tensor;
  /** Fresh draws at each step, keyed by the seed. Only while `training` is true. */
  random(name: string, distribution: "uniform" | "normal", shape: Tensor["shape"]): Tensor;
}

export interface PluginLayer extends Configurable {
  /** How many inputs it reads. Defaults to 1. */
  readonly inputs?: number | "several";
  build(context: PluginLayerContext): Tensor;
}

export interface PluginImportedLayerContext {
  readonly name: string;
  /** The first of `inputs`. */
  readonly input: Tensor;
  readonly inputs: readonly Tensor[];
  /** The layer's settings, as the file has them. */
  readonly config: PluginOptions;
  /** In the file's order. They can be trained further. */
  readonly weights: readonly Tensor[];
}

export interface PluginImportedLayer {
  build(context: PluginImportedLayerContext): Tensor;
}

/** Each tensor is [batch, outputs]. */
export interface PluginLossContext {
  /** The output layer's result, before softmax. */
  readonly raw: Tensor;
  /** One probability per class, or the scaled values. */
  readonly prediction: Tensor;
  /** The class as a one-hot row, or the scaled values. */
  readonly truth: Tensor;
  readonly options: PluginOptions;
}

export interface PluginLoss extends Configurable {
  /** The kind of target that it can learn. Either, when absent. */
  readonly target?: "classes" | "values";
  /** Gives [batch]. */
  perRow(context: PluginLossContext): Tensor;
}

/** A missing number is NaN, and missing text is null. */
export type PluginCell = number | string | null;

export interface PluginTransform extends Configurable {
  /** What the columns that it writes hold. Defaults to "number". */
  readonly gives?: "number" | "category";
  /** Sees the training split, as one list of cells per row. Its result must be JSON. */
  fit?(rows: readonly (readonly PluginCell[])[], context: { options: PluginOptions }): unknown;
  /** For --spark: gives the state of two neighbouring runs of rows, from the state of each. */
  merge?(earlier: unknown, later: unknown, context: { options: PluginOptions }): unknown;
  /** Takes one row's cells of `columns`, and gives a cell for each name in `into`. */
  apply(
    cells: readonly PluginCell[],
    context: { options: PluginOptions; state: unknown },
  ): PluginCell | readonly PluginCell[];
}
