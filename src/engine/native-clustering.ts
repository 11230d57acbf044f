// What native/addon/cluster_functions.cpp exports.

import type { NativePool } from "./native-types.js";

/**
 * Row-major values or, with `offsets` and `columns`, compressed rows: row i has the entries from
 * `offsets[i]` up to `offsets[i + 1]`.
 */
export interface Points {
  readonly rows: number;
  readonly width: number;
  readonly values: Float32Array;
  readonly offsets?: Int32Array | undefined;
  readonly columns?: Int32Array | undefined;
}

export interface Clustering {
  readonly labels: Int32Array;
  /** From each point to its centre. */
  readonly squaredDistances: Float32Array;
  readonly inertia: number;
}

export interface NativeJob<Result> {
  readonly result: Promise<Result>;
  /** Makes `result` reject soon. */
  stop(): void;
}

export interface NativeClustering {
  kMeans(
    pool: NativePool,
    points: Points,
    options: { clusters: number; restarts: number; seed: number; spherical: boolean },
  ): NativeJob<Clustering>;
  silhouette(
    pool: NativePool,
    points: Points,
    labels: Int32Array,
    squared: boolean,
  ): NativeJob<number>;
  tsne(
    pool: NativePool,
    points: Points,
    options: { perplexity: number; iterations: number; seed: number },
  ): NativeJob<Float32Array>;
}
