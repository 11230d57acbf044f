// Which partition a key goes to.

import { itemAt } from "../../support/lists.js";

const LEAST_SAMPLED_KEYS = 64;
/** Any text can be a bound, so the start of a long key serves as well as all of it. */
const LONGEST_SAMPLED_KEY = 256;

/** Every `stride`-th key of a partition. */
export interface KeySample {
  readonly keys: readonly string[];
  readonly stride: number;
}

/** Takes keys at even distances, in bounded memory. */
export class KeySampler {
  #keys: string[] = [];
  #stride = 1;
  #seen = 0;

  add(key: string): void {
    if (this.#seen++ % this.#stride !== 0) {
      return;
    }
    if (this.#keys.push(key.slice(0, LONGEST_SAMPLED_KEY)) === 2 * LEAST_SAMPLED_KEYS) {
      this.#keys = this.#keys.filter((_, index) => index % 2 === 0);
      this.#stride *= 2;
    }
  }

  get sample(): KeySample {
    return { keys: this.#keys, stride: this.#stride };
  }
}

/** The lowest key of each partition but the first, so that all get about equally many rows. */
export function rangeBounds(samples: readonly KeySample[], partitions: number): string[] {
  const weighted = samples
    .flatMap(({ keys, stride }) => keys.map((key) => ({ key, stride })))
    .sort((left, right) => Number(left.key > right.key) - Number(left.key < right.key));
  const total = weighted.reduce((rows, { stride }) => rows + stride, 0);
  const bounds: string[] = [];
  let before = 0;
  for (const { key, stride } of weighted) {
    if (before * partitions >= total * (bounds.length + 1) && key !== bounds.at(-1)) {
      bounds.push(key);
    }
    before += stride;
  }
  return bounds;
}

export function partitionByRange(key: string, bounds: readonly string[]): number {
  let low = 0;
  let high = bounds.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (key < itemAt(bounds, middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

/** By FNV-1a. */
export function partitionByHash(key: string, partitions: number): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) {
    hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  }
  // The last characters have not reached the high bits yet.
  const mixed = Math.imul(hash, 0x9e3779b1) >>> 0;
  return Math.floor((mixed / 2 ** 32) * partitions);
}

/** For each count, the sum of those before it, and of `start`. */
export function offsetsOf(counts: readonly number[], start = 0): number[] {
  let next = start;
  return counts.map((count) => {
    next += count;
    return next - count;
  });
}
