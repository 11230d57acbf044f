/** Keeps the few highest-ranking items of a stream. Of equals, it keeps the earlier. */
export class Shortlist<Item> {
  private readonly entries: { readonly rank: number; readonly item: Item }[] = [];

  constructor(private readonly size: number) {}

  /** `make` is called only for an item that enters the list. */
  offer(rank: number, make: () => Item): void {
    const place = this.entries.findLastIndex((entry) => entry.rank >= rank) + 1;
    if (place < this.size) {
      this.entries.splice(place, 0, { rank, item: make() });
      this.entries.splice(this.size);
    }
  }

  /** The highest first. */
  get items(): Item[] {
    return this.entries.map(({ item }) => item);
  }
}
