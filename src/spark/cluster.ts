// What Lathe asks of Spark. Spark sees only keyed bytes; all that reads them runs in Node.

import type { ExecutorTask } from "./executor-task.js";

/** The code of the error for a job that Spark gave up, as opposed to one that a task refused. */
export const JOB_FAILED = "spark-job-failed";

export interface Frame {
  /** In a shuffle: the partition that the frame goes to. */
  readonly key: number;
  readonly bytes: Uint8Array;
}

/** Frames in numbered partitions. It is computed when it is needed, and again if it is lost. */
export interface Dataset {
  readonly id: number;
  readonly partitions: number;
}

/** Bytes that are sent to each executor once. */
export interface Shared {
  readonly sharedId: number;
}

export interface RemoteFile {
  /** As Spark spells it. */
  readonly uri: string;
  readonly bytes: number;
}

export interface TaskCall<Options = unknown> {
  readonly task: Pick<ExecutorTask<Options>, "name" | "run">;
  /** Plain data, as `structuredClone` copies it. Anything large goes in `shared`. */
  readonly options: Options;
  readonly shared?: readonly Shared[];
}

export interface Cluster {
  /** How many tasks run at once. */
  readonly slots: number;
  /** The address at which executors reach this machine. */
  readonly driverHost: string;

  /** The files of a path, a folder (at any depth) or a glob, sorted. */
  list(path: string): Promise<RemoteFile[]>;
  /**
   * Runs of whole lines, in order, each line ending in a line feed. Large files are cut into
   * several partitions and compressed ones are unpacked. A frame's key is its file's index.
   */
  readLines(files: readonly RemoteFile[]): Promise<Dataset>;
  /** One frame for each file, in order, keyed by its index. Small files share a partition. */
  readFiles(files: readonly RemoteFile[]): Promise<Dataset>;
  /** Frames made on this machine, one list for each partition. */
  scatter(partitions: readonly (Iterable<Frame> | AsyncIterable<Frame>)[]): Promise<Dataset>;
  share(bytes: Uint8Array): Promise<Shared>;

  /** Runs a task on each partition. Several inputs must have equally many partitions. */
  map<Options>(call: TaskCall<Options>, ...inputs: readonly Dataset[]): Promise<Dataset>;
  /** As `map`, with all tasks running at once. If one is lost, Spark ends the others. */
  barrier<Options>(call: TaskCall<Options>, input: Dataset): Promise<Dataset>;
  /** Sends each frame to the partition that its key names. Frames keep their order. */
  shuffle(input: Dataset, partitions: number): Promise<Dataset>;
  /** Has executors hold a dataset once it is computed, in memory or on disk. */
  keep(dataset: Dataset): Promise<Dataset>;
  release(held: Dataset | Shared): Promise<void>;

  /**
   * The frames in order, each exactly once, in bounded memory. A task's UserError is thrown here,
   * that of the earliest partition first. Leaving the loop cancels the work, and so does `signal`.
   */
  collect(
    dataset: Dataset,
    signal?: AbortSignal,
  ): AsyncIterable<Frame & { readonly partition: number }>;
  /** Combines partitions in a tree. The task gets the frames of neighbouring ones, in order. */
  reduce<Options>(call: TaskCall<Options>, input: Dataset): Promise<Frame[]>;

  close(): Promise<void>;
}
