import { createHash } from "node:crypto";

/** The draws of one round. They follow from its key alone, so any round can be made again. */
export class Random {
  /** What was changed, for the report of a failure. */
  readonly notes: string[] = [];
  #draws = 0;

  constructor(private readonly key: string) {}

  below(count: number): number {
    const digest = createHash("sha256")
      .update(`${this.key}/${this.#draws++}`)
      .digest();
    return digest.readUInt32LE() % Math.max(count, 1);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Mostly one, since an input with a single fault gets furthest. */
  editCount(): number {
    return this.pick([1, 1, 1, 2, 3]);
  }
}
