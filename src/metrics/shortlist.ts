export interface Ranked<Item> {
  readonly rank: number;
  readonly item: Item;
}

/** Keeps the few highest-ranking items of a stream. Of equals, it keeps the earlier. */
export class Shortlist<Item> {
  private readonly entries: Ranked<Item>[] = [];

  constructor(private readonly size: number) {}

  /** `make` is called only for an item that enters the list. */
  offer(rank: number, make: () => Item): void {
    const place = this.entries.findLastIndex((entry) => entry.rank >= rank) + 1;
    if (place < this.size) {
      this.entries.splice(place, 0, { rank, item: make() });
      this.entries.splice(this.size);
    }
  }

  save(): readonly Ranked<Item>[] {
    return this.entries;
  }

  /** Takes in the list of a later stretch of the stream. */
  merge(saved: readonly Ranked<Item>[]): void {
    for (const { rank, item } of saved) {
      this.offer(rank, () => item);
    }
  }

  /** The highest first. */
  get items(): Item[] {
    return this.entries.map(({ item }) => item);
  }
}
