// What native/addon exposes.

import type { NativeEmbedding, NativeEmbeddingSetup } from "./embedding-types.js";
import type { NativeClustering } from "./native-clustering.js";
import type { NativeUpdates } from "./native-updates.js";
import type { Instruction } from "./program.js";

type Entries = readonly (readonly Instruction[])[];

export interface NativePool {
  /** Runs the first entry once, with no symbols. */
  execute(entries: Entries, buffers: readonly ArrayBufferView[]): void;
}

export interface NativeMachine {
  run(entry: number, sizes: readonly number[]): void;
  time(entry: number, sizes: readonly number[]): Float64Array;
  countTasks(entry: number, sizes: readonly number[], threads: number): Float64Array[];
}

/** Copies rows of `source` to the start of `destination`. */
export interface Feed {
  readonly source: ArrayBufferView;
  readonly destination: ArrayBufferView;
  readonly rowBytes: number;
  /** The source is a mapped file, whose rows are asked for before they are needed. */
  readonly isMapped?: boolean;
}

/** Steps count from the start of the first epoch, so a range may begin and end anywhere. */
export interface StepRange {
  readonly first: number;
  readonly count: number;
  /** Each holds one row per step. */
  readonly schedule: readonly Feed[];
  /** Receives one copy of the figures per step. */
  readonly record: Float32Array;
}

export interface RangeOutcome {
  readonly completed: number;
  /** The loss of the step after the completed ones was not finite, and its update was left out. */
  readonly diverged: boolean;
}

/** What one step of the loop works on. */
export interface BatchFacts {
  readonly rows: Int32Array;
  /** For series, the padded length. */
  readonly time: number;
  /** The rows of its epoch that are done after it. A piece of a series counts as a fraction. */
  readonly rowsThrough: number;
}

interface NativeLoop {
  stepsPerEpoch(): number;
  batchAt(step: number): BatchFacts;
  run(range: StepRange): Promise<RangeOutcome>;
  stop(): void;
}

interface NativeSeries {
  readonly offsets: Int32Array;
  readonly steps: readonly Feed[];
  readonly lengths: ArrayBufferView | undefined;
  readonly piece: number;
  readonly carries: readonly Feed[];
}

export interface NativeLoopSetup {
  readonly rows: number;
  readonly batchSize: number;
  readonly examples: readonly Feed[];
  readonly series: NativeSeries | undefined;
  readonly shuffle: { readonly seed: number; readonly purpose: number } | undefined;
  readonly lossEntry: number;
  readonly updateEntry: number | undefined;
  readonly figures: ArrayBufferView;
}

/** As in native/algorithms/background_tally.h. */
export interface NativeTally {
  add(values: Float64Array, times: number, mostExact: number, largestGroup: number): void;
  /** The different values in rising order, each followed by how often it occurs. */
  read(): { pairs: Float64Array; isExact: boolean };
}

/** As in native/algorithms/scan_rows.h, with no gaps between the columns. */
interface NativeRows {
  readonly numbers: Float64Array;
  readonly codes: Int32Array;
  readonly words: Int32Array;
  readonly lines: Int32Array;
}

/** A scan on another thread. Its result can be taken once. */
export interface NativeScan {
  finish(): NativeRows | undefined;
}

export interface Addon extends NativeClustering, NativeUpdates {
  describeMachine(): { availableIsas: string[]; defaultThreads: number; compiler: string };
  bytesToAlignment(array: ArrayBufferView): number;
  permutation(count: number, seed: number, purpose: number, step: number): Int32Array;
  mapFile(descriptor: number, bytes: number): ArrayBuffer;
  scanRows(text: string, separator: number, width: number): NativeRows | undefined;
  spellNumbers(values: Float32Array | Float64Array): string | undefined;
  Scan: new (text: string, separator: number, width: number) => NativeScan;
  Tally: new () => NativeTally;
  Pool: new (threads: number, isa: string) => NativePool;
  Embedding: new (pool: NativePool, setup: NativeEmbeddingSetup) => NativeEmbedding;
  Machine: new (
    pool: NativePool,
    entries: Entries,
    buffers: readonly ArrayBufferView[],
  ) => NativeMachine;
  BatchLoop: new (machine: NativeMachine, setup: NativeLoopSetup) => NativeLoop;
}
