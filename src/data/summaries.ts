// Statistics gathered a value at a time, in bounded memory. They depend on the order of the values,
// and never on how those were cut into batches.

import { itemAt } from "../support/lists.js";

/** The count, range, mean and deviation of the values that are not NaN. */
export class Moments {
  count = 0;
  least = Number.POSITIVE_INFINITY;
  most = Number.NEGATIVE_INFINITY;
  // Sums are relative to the first value, so that a large offset costs no digits.
  #origin = 0;
  #sum = 0;
  // The squared distances from the mean total unit² · squares, which neither overflows nor vanishes.
  #unit = 0;
  #squares = 0;

  get mean(): number {
    return this.#origin + this.#sum / this.count;
  }

  /** The divisor is the count less `correction`: 0 for a population, 1 for a sample. */
  deviation(correction = 0): number {
    return this.#unit * Math.sqrt(this.#squares / (this.count - correction));
  }

  add(value: number, times = 1): void {
    if (Number.isNaN(value) || times === 0) {
      return;
    }
    if (this.count === 0) {
      this.#origin = value;
    }
    const offset = value - this.#origin;
    const distance = this.count === 0 ? 0 : Math.abs(offset - this.#sum / this.count);
    if (distance > this.#unit) {
      this.#squares *= (this.#unit / distance) ** 2;
      this.#unit = distance;
    }
    if (distance > 0) {
      const share = distance / this.#unit;
      this.#squares += (share * share * this.count * times) / (this.count + times);
    }
    this.#sum += offset * times;
    this.count += times;
    this.least = Math.min(this.least, value);
    this.most = Math.max(this.most, value);
  }

  addAll(values: Float64Array): void {
    for (const value of values) {
      this.add(value);
    }
  }
}

/** Quantiles are exact up to this many different values. */
export const MOST_EXACT_VALUES = 16_384;
const PENDING_VALUES = 8192;

/** Different values in rising order, each with how often it occurs. */
interface Tally {
  readonly values: number[];
  readonly counts: number[];
}

/**
 * The quantiles of the values that are not NaN. Beyond MOST_EXACT_VALUES different ones, neighbours
 * are merged into their mean, in groups of at most 1/4,096 of all values.
 */
export class Quantiles {
  count = 0;
  isExact = true;
  #pending: number[] = [];
  #tally: Tally = { values: [], counts: [] };

  add(value: number, times = 1): void {
    if (Number.isNaN(value) || times === 0) {
      return;
    }
    this.count += times;
    if (times > 1) {
      this.#merge({ values: [value], counts: [times] });
    } else if (this.#pending.push(value) === PENDING_VALUES) {
      this.#settle();
    }
  }

  addAll(values: Float64Array): void {
    for (const value of values) {
      this.add(value);
    }
  }

  /** Interpolates between neighbours, as NumPy does. NaN if there are no values. */
  at(share: number): number {
    return itemAt(this.atEach([share]), 0);
  }

  /** The shares must not fall. */
  atEach(shares: readonly number[]): number[] {
    this.#settle();
    const { values, counts } = this.#tally;
    let index = 0;
    let passed = counts[0] ?? 0;
    return shares.map((share) => {
      const position = share * (this.count - 1);
      const rank = Math.floor(position);
      while (passed <= rank && index + 1 < counts.length) {
        passed += itemAt(counts, ++index);
      }
      const lower = values[index] ?? Number.NaN;
      const upper = rank + 1 < passed ? lower : (values[index + 1] ?? lower);
      const fraction = position - rank;
      return lower === upper ? lower : lower * (1 - fraction) + upper * fraction;
    });
  }

  #settle(): void {
    const fresh: Tally = { values: [], counts: [] };
    for (const value of new Float64Array(this.#pending).sort()) {
      append(fresh, value, 1);
    }
    this.#pending = [];
    this.#merge(fresh);
  }

  #merge(fresh: Tally): void {
    const merged: Tally = { values: [], counts: [] };
    const old = this.#tally;
    let next = 0;
    const takeOldUpTo = (limit: number): void => {
      for (; (old.values[next] ?? Number.NaN) <= limit; next++) {
        append(merged, itemAt(old.values, next), itemAt(old.counts, next));
      }
    };
    for (const [index, value] of fresh.values.entries()) {
      takeOldUpTo(value);
      append(merged, value, itemAt(fresh.counts, index));
    }
    takeOldUpTo(Number.POSITIVE_INFINITY);
    const isTooLong = merged.values.length > MOST_EXACT_VALUES;
    this.isExact &&= !isTooLong;
    this.#tally = isTooLong ? compress(merged, this.count / (MOST_EXACT_VALUES / 4)) : merged;
  }
}

function append({ values, counts }: Tally, value: number, count: number): void {
  const last = values.length - 1;
  if (last >= 0 && values[last] === value) {
    counts[last] = itemAt(counts, last) + count;
  } else {
    values.push(value);
    counts.push(count);
  }
}

/** The least and the greatest value stay as they are, and so does any that is common. */
function compress(tally: Tally, largestGroup: number): Tally {
  const values: number[] = [];
  const counts: number[] = [];
  for (const [index, value] of tally.values.entries()) {
    const count = itemAt(tally.counts, index);
    const last = values.length - 1;
    const together = count + (counts[last] ?? 0);
    if (last < 1 || index === tally.values.length - 1 || together > largestGroup) {
      values.push(value);
      counts.push(count);
    } else {
      const mean = itemAt(values, last);
      values[last] = mean + ((value - mean) * count) / together;
      counts[last] = together;
    }
  }
  return { values, counts };
}

/** All that a normalizer learns from. */
export class NumberSummary {
  readonly moments = new Moments();
  readonly quantiles = new Quantiles();
  #missing = 0;

  addAll(values: Float64Array): void {
    const before = this.moments.count;
    this.moments.addAll(values);
    this.quantiles.addAll(values);
    this.#missing += values.length - (this.moments.count - before);
  }

  /** Counts each missing value as the median, which it returns. */
  fillWithMedian(): number {
    const median = this.quantiles.count === 0 ? 0 : this.quantiles.at(0.5);
    this.moments.add(median, this.#missing);
    this.quantiles.add(median, this.#missing);
    this.#missing = 0;
    return median;
  }
}
