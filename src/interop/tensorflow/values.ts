// What flows along a graph's edges while it is converted.

import type { Tensor } from "../../graph/tensor.js";
import type { TensorList } from "./tensor-list.js";
import type { StoredArray } from "./tensors.js";

/** Tells batch normalisation's statistics from weights, where a file does not. */
export const STATISTIC_NAME = /(^|[/_])(mean|variance)([/_]|$)/;

/** A constant or a variable. It is read when an op uses it, which also says what it is for. */
export class Stored {
  constructor(
    readonly name: string,
    readonly isTrainable: boolean,
    readonly read: () => StoredArray,
  ) {}
}

/** Stands for the result of a node that failed, so that the nodes after it are still checked. */
export const FAILED = Symbol("failed");

export type Value = Tensor | Stored | TensorList | typeof FAILED;

/** Leaves a node that reads a failed value. */
export class FailedEarlier extends Error {}
