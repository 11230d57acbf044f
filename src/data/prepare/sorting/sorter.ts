import { setImmediate } from "node:timers/promises";
import type { DiskSort } from "./disk-sort.js";

/** What an entry takes in V8, besides its characters. */
const ENTRY_OVERHEAD_BYTES = 160;
const ENTRIES_PER_TURN = 4096;

/** Sorted by `key`, then by `rank`, then by arrival. Both are ASCII, and JSON can hold the item. */
export interface Entry<Item> {
  readonly key: string;
  readonly rank: string;
  readonly item: Item;
}

/** An entry as it waits. Text is compact, and holds on to none of the buffers it was read from. */
export interface StoredEntry {
  readonly key: string;
  readonly rank: string;
  readonly json: string;
}

/** A stable sort: in memory up to a limit, and on disk beyond it. The order is the same. */
export class Sorter<Item> {
  #waiting: StoredEntry[] = [];
  #bytes = 0;
  #disk: DiskSort | undefined;

  constructor(
    private readonly memoryLimit: number,
    private readonly signal?: AbortSignal,
  ) {}

  async add({ key, rank, item }: Entry<Item>): Promise<void> {
    const json = JSON.stringify(item);
    if (this.#disk !== undefined) {
      this.#disk.append({ key, rank, json });
      return;
    }
    this.#waiting.push({ key, rank, json });
    this.#bytes += key.length + rank.length + json.length + ENTRY_OVERHEAD_BYTES;
    if (this.#bytes > this.memoryLimit) {
      const { DiskSort } = await import("./disk-sort.js");
      this.#disk = await DiskSort.open(this.memoryLimit);
      for (const entry of this.#takeWaiting()) {
        this.#disk.append(entry);
      }
    }
  }

  /** Can be walked once, after the last `add`. */
  async *sorted(): AsyncGenerator<Entry<Item>, void> {
    try {
      const chunks = this.#disk?.sorted(this.signal) ?? [this.#takeWaiting().sort(compare)];
      let count = 0;
      for await (const chunk of chunks) {
        for (const { key, rank, json } of chunk) {
          if (count++ % ENTRIES_PER_TURN === 0) {
            // Lets signals and the display have their turn.
            await setImmediate();
            this.signal?.throwIfAborted();
          }
          yield { key, rank, item: JSON.parse(json) };
        }
      }
    } finally {
      this.close();
    }
  }

  async *items(): AsyncGenerator<Item, void> {
    for await (const { item } of this.sorted()) {
      yield item;
    }
  }

  close(): void {
    this.#waiting = [];
    this.#disk?.close();
  }

  #takeWaiting(): StoredEntry[] {
    const waiting = this.#waiting;
    this.#waiting = [];
    return waiting;
  }
}

function compare(left: StoredEntry, right: StoredEntry): number {
  if (left.key !== right.key) {
    return left.key < right.key ? -1 : 1;
  }
  if (left.rank !== right.rank) {
    return left.rank < right.rank ? -1 : 1;
  }
  return 0;
}
