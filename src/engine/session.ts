import { valueAt } from "../support/lists.js";
import { addon, createPool, explainEngineError } from "./addon.js";
import { type BatchLoop, type BatchLoopSetup, createBatchLoop } from "./batch-loop.js";
import { allocateAligned } from "./memory.js";
import type { NativeMachine, NativePool } from "./native-types.js";
import type { Program } from "./program.js";

export type Sizes = Readonly<Record<string, number>>;

export interface SessionOptions {
  /** Memory for some of the named buffers. The session allocates the rest. */
  readonly arrays?: ReadonlyMap<string, ArrayBufferView>;
  readonly threads?: number;
  /** A session to share threads with, in place of new ones. The two must take turns. */
  readonly threadsOf?: Session;
}

/** A Program with its memory and threads. */
export class Session {
  private readonly pool: NativePool;
  private readonly machine: NativeMachine;
  private readonly named = new Map<string, ArrayBufferView>();
  private readonly entryIndices: ReadonlyMap<string, number>;

  constructor(
    readonly program: Program,
    { arrays, threads, threadsOf }: SessionOptions = {},
  ) {
    const buffers = program.buffers.map(({ name, bytes, data }) => {
      if (name === undefined) {
        return data ?? allocateAligned(bytes);
      }
      const array = arrays?.get(name) ?? allocateAligned(bytes);
      this.named.set(name, array);
      return array;
    });
    this.entryIndices = new Map([...program.entries.keys()].map((name, index) => [name, index]));
    const entries = [...program.entries.values()];
    this.pool = threadsOf?.pool ?? createPool(threads);
    this.machine = new (addon().Machine)(this.pool, entries, buffers);
  }

  /** A buffer that no instruction touches does not exist. */
  has(name: string): boolean {
    return this.named.has(name);
  }

  memory(name: string): ArrayBufferView {
    return valueAt(this.named, name);
  }

  run(entry: string, sizes: Sizes = {}): void {
    try {
      this.machine.run(valueAt(this.entryIndices, entry), this.orderSizes(sizes));
    } catch (error) {
      throw explainEngineError(error);
    }
  }

  /** `run` with its look-ups done, for an entry that takes only microseconds. */
  bind(entry: string, sizes: Sizes): () => void {
    const index = valueAt(this.entryIndices, entry);
    const ordered = this.orderSizes(sizes);
    return () => {
      try {
        this.machine.run(index, ordered);
      } catch (error) {
        throw explainEngineError(error);
      }
    };
  }

  /** Runs an entry, and gives the seconds that each of its instructions took. */
  time(entry: string, sizes: Sizes = {}): Float64Array {
    try {
      return this.machine.time(valueAt(this.entryIndices, entry), this.orderSizes(sizes));
    } catch (error) {
      throw explainEngineError(error);
    }
  }

  /** Runs an entry, and gives for each instruction how `threads` would cut each of its stages. */
  countTasks(entry: string, sizes: Sizes, threads: number): Float64Array[] {
    try {
      const index = valueAt(this.entryIndices, entry);
      return this.machine.countTasks(index, this.orderSizes(sizes), threads);
    } catch (error) {
      throw explainEngineError(error);
    }
  }

  /** A session on one thread, whose named buffers are this one's wherever it has them. */
  beside(program: Program): Session {
    return new Session(program, { arrays: this.named, threads: 1 });
  }

  /** For a Program whose symbols are the batch size and, for series, the time. */
  batchLoop(setup: BatchLoopSetup): BatchLoop {
    const { machine, named: buffers, entryIndices: entries } = this;
    return createBatchLoop({ machine, buffers, entries }, setup);
  }

  private orderSizes(sizes: Sizes): number[] {
    return this.program.symbols.map(({ name, limit }) => {
      const size = sizes[name];
      if (size === undefined || size > limit) {
        throw new RangeError(`${name} must be at most ${limit}, and is ${size}`);
      }
      return size;
    });
  }
}
