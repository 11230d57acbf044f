import { valueAt } from "../support/lists.js";
import { addon, createPool, explainEngineError } from "./addon.js";
import { isMapped } from "./mapped-file.js";
import { allocateAligned } from "./memory.js";
import type { BatchLoop, NativeMachine } from "./native-types.js";
import type { Program } from "./program.js";
import { purposeCode, type RandomKey } from "./random.js";

export type Sizes = Readonly<Record<string, number>>;

export interface SessionOptions {
  /** Memory for some of the named buffers. The session allocates the rest. */
  readonly arrays?: ReadonlyMap<string, ArrayBufferView>;
  readonly threads?: number;
}

export interface BatchLoopSetup {
  readonly rows: number;
  readonly batchSize: number;
  /** By buffer name; each holds `rows` rows. Those that the Program never reads are passed over. */
  readonly examples: ReadonlyMap<string, ArrayBufferView>;
  /** The epoch is the key's step. */
  readonly shuffle?: Omit<RandomKey, "step">;
  readonly lossEntry: string;
  /** Runs after the loss entry, unless the loss is not finite. */
  readonly updateEntry?: string;
  /** The buffer of float32 values, the loss first, that is recorded at each step. */
  readonly figures: string;
}

/** A Program with its memory and threads. */
export class Session {
  private readonly machine: NativeMachine;
  private readonly named = new Map<string, ArrayBufferView>();
  private readonly entryIndices: ReadonlyMap<string, number>;

  constructor(
    readonly program: Program,
    { arrays, threads }: SessionOptions = {},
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
    this.machine = new (addon().Machine)(createPool(threads), entries, buffers);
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

  /** Runs an entry, and gives the seconds that each of its instructions took. */
  time(entry: string, sizes: Sizes = {}): Float64Array {
    try {
      return this.machine.time(valueAt(this.entryIndices, entry), this.orderSizes(sizes));
    } catch (error) {
      throw explainEngineError(error);
    }
  }

  /** A native loop over batches, for a Program whose only symbol is the batch size. */
  batchLoop(setup: BatchLoopSetup): BatchLoop {
    const { rows, shuffle, updateEntry } = setup;
    const used = [...setup.examples].filter(([name]) => this.has(name));
    const loop = new (addon().BatchLoop)(this.machine, {
      rows,
      batchSize: setup.batchSize,
      examples: used.map(([name, source]) => ({
        source,
        destination: this.memory(name),
        rowBytes: source.byteLength / rows,
        isMapped: isMapped(source),
      })),
      shuffle: shuffle && { seed: shuffle.seed, purpose: purposeCode(shuffle.purpose) },
      lossEntry: valueAt(this.entryIndices, setup.lossEntry),
      updateEntry: updateEntry === undefined ? undefined : valueAt(this.entryIndices, updateEntry),
      figures: this.memory(setup.figures),
    });
    return {
      run: (range) => loop.run(range).catch((error) => Promise.reject(explainEngineError(error))),
      stop: () => loop.stop(),
    };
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
