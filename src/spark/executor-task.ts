import { deserialize, serialize } from "node:v8";
import type { Frame } from "./cluster.js";

export interface TaskContext {
  readonly partition: number;
  readonly partitions: number;
  /** This partition's frames of each input. Read them in order, each to its end or not at all. */
  readonly inputs: readonly AsyncIterable<Frame>[];
  readonly shared: readonly Uint8Array[];
  /** The cores that Spark gave the task. */
  readonly threads: number;
  /** The address at which other executors reach this one. */
  readonly host: string;
  readonly signal: AbortSignal;
  /** In a barrier stage: every task's message, by partition. */
  allGather(message: string): Promise<string[]>;
  /** A value that this executor keeps from one task to the next, or makes again if it lost it. */
  resident<Value>(key: string, make: () => Promise<Value>): Promise<Value>;
}

/** Work on one partition. Spark may run it again, so equal inputs must give equal frames. */
export interface ExecutorTask<Options = unknown> {
  readonly name: string;
  run(options: Options, context: TaskContext): AsyncIterable<Frame>;
}

export function toFrame(value: unknown, key = 0): Frame {
  return { key, bytes: serialize(value) };
}

export function fromFrame<Value>({ bytes }: Pick<Frame, "bytes">): Value {
  return deserialize(bytes);
}
