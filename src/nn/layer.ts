import type * as z from "zod";
import type { Dim } from "../graph/dims.js";
import { formatShape, type Shape, ShapeError } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import type { Choice, Definition } from "../support/registry.js";

export interface ParameterRequest {
  readonly shape: readonly number[];
  /**
   * Penalties, decay and max-norm apply to a "weight" alone. A "scale" trains like a weight
   * otherwise. A "state" is stored with the weights, and changes only through `update`.
   */
  readonly role: "weight" | "bias" | "scale" | "state";
  /** Names an entry of the initializer registry. */
  readonly initializer: Choice | string;
  /** Starting values that follow from the data. They take the place of the initializer's. */
  values?(initialize: () => Float32Array): Float32Array;
  /** Set if its starting values are a base's. */
  readonly inherited?: "frozen" | "kept";
  /** It learns nothing in so many first epochs. */
  readonly frozenEpochs?: number | undefined;
}

/** Vectors, learned elsewhere, for some of an input's indices. */
export interface GivenVectors {
  readonly size: number;
  /** Writes them into [indices, size]. Absent when a model's own weights are the start. */
  fill?(table: Float32Array): void;
}

/** What a layer may ask of its network. Names need only be unique within the layer. */
export interface LayerScope {
  /** False for validation and prediction. */
  readonly training: boolean;
  /** The number of examples. */
  readonly batch: Dim;
  /** If the layer reads a network input of category indices: the number of them per feature. */
  readonly categories?: readonly number[];
  /** If the layer reads a network input that comes with vectors. */
  readonly vectors?: GivenVectors | undefined;
  /** If the layer reads a table's input: a feature's values in some of the training rows. */
  readonly sample?: (feature: number) => Float32Array;
  /** For each input that is a sequence, [batch, time, …]: its series' steps, as int32 [batch]. */
  readonly lengths?: readonly (Tensor | undefined)[];
  /** Where each row is one step of a sequence: which rows are no padding, as bool [rows]. */
  readonly realRows?: Tensor;
  /** Where sequences run piece by piece: float32 [batch, size] as `carry` left it, or zeros. */
  carried?(name: string, size: number): Tensor;
  /** Leaves a value for the next piece of the same series. */
  carry?(name: string, value: Tensor): void;
  parameter(name: string, request: ParameterRequest): Tensor;
  /** Gives a state parameter a new value after each step of training. */
  update(state: Tensor, value: Tensor): void;
  /** Adds to each example's loss the sum of its terms, given as [batch, …]. */
  addLoss(terms: Tensor): void;
  /** Fresh draws at each step of training, keyed by the seed. */
  random(name: string, distribution: "uniform" | "normal", shape: Shape): Tensor;
}

/** A series of n steps becomes one of ⌈(n − cut) / stride⌉, and keeps at least one. */
export interface Shortening {
  readonly cut: number;
  readonly stride: number;
}

export interface Layer<Options = unknown> extends Definition<Options> {
  readonly options: z.ZodObject & z.ZodType<Options>;
  /** The number of inputs, or "several" for two or more. */
  readonly arity: number | "several";
  /** It heeds `scope.lengths`. Any other layer that combines steps needs series of one length. */
  readonly usesLengths?: boolean;
  /** Its result is [batch, members, features], and an output after it has a part for each member. */
  readonly makesMembers?: boolean;
  /** Set if its result has fewer steps than its input. They stand first on the time axis. */
  shortens?(options: Options): Shortening;
  /** Throws a ShapeError for inputs that it cannot take. The first axis is the batch. */
  connect(scope: LayerScope, inputs: readonly Tensor[], options: Options): Tensor;
}

export interface SingleInputLayer<Options> extends Omit<Layer<Options>, "arity" | "connect"> {
  build(scope: LayerScope, input: Tensor, options: Options): Tensor;
}

export function defineLayer<Options>({
  build,
  ...rest
}: SingleInputLayer<Options>): Layer<Options> {
  return {
    ...rest,
    arity: 1,
    connect: (scope, inputs, options) => build(scope, itemAt(inputs, 0), options),
  };
}

/** For a part of a layer that has parameters of its own. */
export function withPrefix(scope: LayerScope, prefix: string): LayerScope {
  return { ...scope, parameter: (name, request) => scope.parameter(`${prefix}.${name}`, request) };
}

/** The size of the last axis, which holds an example's features or channels. */
export function featureCount({ shape }: Tensor): number {
  const features = shape.at(-1);
  if (typeof features !== "number" || shape.length < 2) {
    throw new ShapeError({ expected: "[batch, …, features]", received: formatShape(shape) });
  }
  return features;
}
