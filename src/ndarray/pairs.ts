/** Compared by value, as the keys of a `Map` are. */
export type PairMember = string | number | bigint;

export type Comparison<Member> = (left: Member, right: Member) => number;

/** A hashed set of ordered pairs: (a, b) and (b, a) are different. */
export class PairSet<First extends PairMember, Second extends PairMember = First> {
  readonly #partners = new Map<First, Set<Second>>();
  #size = 0;

  constructor(pairs: Iterable<readonly [First, Second]> = []) {
    for (const [first, second] of pairs) {
      this.add(first, second);
    }
  }

  get size(): number {
    return this.#size;
  }

  has(first: First, second: Second): boolean {
    return this.#partners.get(first)?.has(second) ?? false;
  }

  /** Whether the pair is new. */
  add(first: First, second: Second): boolean {
    const partners = this.#partners.get(first) ?? new Set<Second>();
    if (partners.has(second)) {
      return false;
    }
    this.#partners.set(first, partners.add(second));
    this.#size += 1;
    return true;
  }

  /** Whether the pair was there. */
  delete(first: First, second: Second): boolean {
    const partners = this.#partners.get(first);
    if (partners === undefined || !partners.delete(second)) {
      return false;
    }
    if (partners.size === 0) {
      this.#partners.delete(first);
    }
    this.#size -= 1;
    return true;
  }

  clear(): void {
    this.#partners.clear();
    this.#size = 0;
  }

  /** Each value that comes first in some pair. */
  firsts(): First[] {
    return [...this.#partners.keys()];
  }

  /** Each value that is paired with `first`. */
  partnersOf(first: First): Second[] {
    return [...(this.#partners.get(first) ?? [])];
  }

  *[Symbol.iterator](): IterableIterator<[First, Second]> {
    for (const first of this.firsts()) {
      for (const second of this.partnersOf(first)) {
        yield [first, second];
      }
    }
  }
}

export interface PairOrder<First, Second> {
  readonly first?: Comparison<First>;
  readonly second?: Comparison<Second>;
}

/** Lists its pairs in order. It sorts when it lists them, so that adding stays O(1). */
export class SortedPairSet<
  First extends PairMember,
  Second extends PairMember = First,
> extends PairSet<First, Second> {
  readonly #order: PairOrder<First, Second>;

  constructor(
    pairs: Iterable<readonly [First, Second]> = [],
    order: PairOrder<First, Second> = {},
  ) {
    super(pairs);
    this.#order = order;
  }

  override firsts(): First[] {
    return super.firsts().sort(this.#order.first ?? ascending);
  }

  override partnersOf(first: First): Second[] {
    return super.partnersOf(first).sort(this.#order.second ?? ascending);
  }
}

/** Numbers by value, then NaN, then text by code unit, so that the locale has no say. */
function ascending(left: PairMember, right: PairMember): number {
  const kinds = kindRank(left) - kindRank(right);
  if (kinds !== 0) {
    return kinds;
  }
  return Number(left > right) - Number(left < right);
}

function kindRank(member: PairMember): number {
  if (typeof member === "string") {
    return 2;
  }
  return Number.isNaN(member) ? 1 : 0;
}
