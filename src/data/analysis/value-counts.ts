import { itemAt } from "../../support/lists.js";
import { MOST_EXACT_VALUES } from "../summaries/quantiles.js";

type Value = string | number;

const HASH_RANGE = 2 ** 32;

export interface SavedCounts {
  readonly counts: ReadonlyMap<Value, number>;
  readonly sample: SavedSample | undefined;
}

interface SavedSample {
  readonly hashes: Uint32Array;
  readonly ceiling: number;
}

/** Counts different values, exactly up to MOST_EXACT_VALUES of them, and in bounded memory beyond. */
export class ValueCounts {
  readonly #counts = new Map<Value, number>();
  #sample: DistinctSample | undefined;

  get isExact(): boolean {
    return this.#sample === undefined;
  }

  get distinct(): number {
    return this.#sample?.estimate() ?? this.#counts.size;
  }

  add(value: Value): void {
    const count = this.#counts.get(value) ?? 0;
    this.#counts.set(value, count + 1);
    if (count > 0) {
      return;
    }
    this.#sample?.add(value);
    if (this.#counts.size > MOST_EXACT_VALUES) {
      this.#sample ??= new DistinctSample(this.#counts.keys());
      this.#forget(1);
    }
  }

  /** In the order in which they were first seen. All of them only if `isExact`. */
  values(): Iterable<Value> {
    return this.#counts.keys();
  }

  save(): SavedCounts {
    return { counts: this.#counts, sample: this.#sample?.save() };
  }

  merge({ counts, sample }: SavedCounts): void {
    for (const [value, count] of counts) {
      this.#counts.set(value, (this.#counts.get(value) ?? 0) + count);
      this.#sample?.add(value);
    }
    const isFull = this.#counts.size > MOST_EXACT_VALUES;
    if (isFull || sample !== undefined) {
      this.#sample ??= new DistinctSample(this.#counts.keys());
    }
    if (sample !== undefined) {
      this.#sample?.merge(sample);
    }
    if (isFull) {
      const rising = Float64Array.from(this.#counts.values()).sort();
      this.#forget(itemAt(rising, -MOST_EXACT_VALUES - 1));
    }
  }

  /** Ties go to the lesser value. An inexact count is never too high. */
  commonest(limit: number): [value: Value, count: number][] {
    const entries = [...this.#counts];
    entries.sort(([left, leftCount], [right, rightCount]) => {
      return rightCount - leftCount || (left < right ? -1 : 1);
    });
    return entries.slice(0, limit);
  }

  /** The Misra-Gries step. A count loses at most one for every MOST_EXACT_VALUES values added. */
  #forget(times: number): void {
    for (const [value, count] of this.#counts) {
      if (count <= times) {
        this.#counts.delete(value);
      } else {
        this.#counts.set(value, count - times);
      }
    }
  }
}

/** Keeps the hashes below a ceiling, which halves whenever they grow too many. */
class DistinctSample {
  readonly #hashes = new Set<number>();
  #ceiling = HASH_RANGE;

  constructor(values: Iterable<Value>) {
    for (const value of values) {
      this.add(value);
    }
  }

  add(value: Value): void {
    this.#addHash(hashOf(String(value)));
  }

  save(): SavedSample {
    return { hashes: Uint32Array.from(this.#hashes), ceiling: this.#ceiling };
  }

  merge({ hashes, ceiling }: SavedSample): void {
    if (ceiling < this.#ceiling) {
      this.#lowerCeiling(ceiling);
    }
    for (const hash of hashes) {
      this.#addHash(hash);
    }
  }

  #addHash(hash: number): void {
    if (hash < this.#ceiling && this.#hashes.add(hash).size > MOST_EXACT_VALUES) {
      this.#lowerCeiling(this.#ceiling / 2);
    }
  }

  #lowerCeiling(ceiling: number): void {
    this.#ceiling = ceiling;
    for (const kept of this.#hashes) {
      if (kept >= ceiling) {
        this.#hashes.delete(kept);
      }
    }
  }

  estimate(): number {
    const scaled = this.#hashes.size * (HASH_RANGE / this.#ceiling);
    // A sample exists only once there were more values than could be counted.
    return Math.max(scaled, MOST_EXACT_VALUES + 1);
  }
}

/** Mixes after every character, so that values such as serial numbers spread evenly. */
function hashOf(text: string): number {
  let hash = text.length;
  for (let index = 0; index < text.length; index++) {
    hash = mix(hash ^ text.charCodeAt(index));
  }
  return mix(hash) >>> 0;
}

function mix(bits: number): number {
  const product = Math.imul(bits, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 13);
}
