// Statistics gathered a value at a time, in bounded memory. They depend on the order of the values,
// and never on how those were cut into batches. Merged from partitions, a mean or a deviation can
// differ by rounding.

import { addon } from "../engine/addon.js";
import type { NativeTally } from "../engine/native-types.js";
import { itemAt } from "../support/lists.js";

/** Lets one value take the same way as many. */
const single = new Float64Array(1);

interface SavedMoments {
  readonly count: number;
  readonly least: number;
  readonly most: number;
  readonly origin: number;
  readonly sum: number;
  readonly unit: number;
  readonly squares: number;
}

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
    if (times > 0) {
      single[0] = value;
      this.addAll(single, times);
    }
  }

  addAll(values: Float64Array, times = 1): void {
    // Locals stay in registers, which fields do not.
    let { count, least, most } = this;
    let origin = this.#origin;
    let sum = this.#sum;
    let unit = this.#unit;
    let squares = this.#squares;
    for (let index = 0; index < values.length; index++) {
      const value = values[index] ?? Number.NaN;
      if (Number.isNaN(value)) {
        continue;
      }
      if (count === 0) {
        origin = value;
      }
      const offset = value - origin;
      const distance = count === 0 ? 0 : Math.abs(offset - sum / count);
      if (distance > unit) {
        squares *= (unit / distance) ** 2;
        unit = distance;
      }
      if (distance > 0) {
        const share = distance / unit;
        squares += (share * share * count * times) / (count + times);
      }
      sum += offset * times;
      count += times;
      // Math.min and Math.max are slow on equal values, which a column of 0 and 1 is full of.
      if (value < least) {
        least = value;
      }
      if (value > most) {
        most = value;
      }
    }
    this.count = count;
    this.least = least;
    this.most = most;
    this.#origin = origin;
    this.#sum = sum;
    this.#unit = unit;
    this.#squares = squares;
  }

  save(): SavedMoments {
    const { count, least, most } = this;
    const sums = { origin: this.#origin, sum: this.#sum, unit: this.#unit, squares: this.#squares };
    return { count, least, most, ...sums };
  }

  merge(other: SavedMoments): void {
    if (other.count === 0) {
      return;
    }
    if (this.count === 0) {
      this.#origin = other.origin;
    }
    const shift = other.origin - this.#origin;
    const count = this.count + other.count;
    const distance =
      this.count === 0 ? 0 : Math.abs(shift + other.sum / other.count - this.#sum / this.count);
    const unit = Math.max(this.#unit, other.unit, distance);
    if (unit > 0) {
      const within =
        this.#squares * (this.#unit / unit) ** 2 + other.squares * (other.unit / unit) ** 2;
      this.#squares = within + ((distance / unit) ** 2 * this.count * other.count) / count;
    }
    this.#unit = unit;
    this.#sum += shift * other.count + other.sum;
    this.count = count;
    this.least = Math.min(this.least, other.least);
    this.most = Math.max(this.most, other.most);
  }
}

/** Quantiles are exact up to this many different values. */
export const MOST_EXACT_VALUES = 16_384;
const PENDING_VALUES = 8192;

/** The same numbers in an array of at least this length. Most columns never need a long one. */
function withRoom(numbers: Float64Array, length: number): Float64Array {
  if (numbers.length >= length) {
    return numbers;
  }
  const longer = new Float64Array(Math.ceil(length * 1.25));
  longer.set(numbers);
  return longer;
}

interface SavedQuantiles {
  readonly count: number;
  /** As `NativeTally` gives them. */
  readonly pairs: Float64Array;
  readonly isExact: boolean;
}

const NEVER_GROUPED = 2 ** 31 - 1;

/**
 * The quantiles of the values that are not NaN. Beyond MOST_EXACT_VALUES different ones, neighbours
 * are merged into their mean, in groups of at most 1/4,096 of all values.
 */
export class Quantiles {
  count = 0;
  #pending: Float64Array = new Float64Array(0);
  #pendingCount = 0;
  #hasMergedGroups = false;
  readonly #tally: NativeTally = new (addon().Tally)();

  get isExact(): boolean {
    return !this.#hasMergedGroups && this.#tally.read().isExact;
  }

  add(value: number, times = 1): void {
    single[0] = value;
    if (times === 1) {
      this.addAll(single);
    } else if (times > 1 && !Number.isNaN(value)) {
      this.count += times;
      this.#merge(single, times);
    }
  }

  addAll(values: Float64Array): void {
    const most = Math.min(PENDING_VALUES, this.#pendingCount + values.length);
    const pending = withRoom(this.#pending, most);
    this.#pending = pending;
    for (let index = 0; index < values.length; ) {
      let held = this.#pendingCount;
      for (; index < values.length && held < PENDING_VALUES; index++) {
        const value = values[index] ?? Number.NaN;
        if (!Number.isNaN(value)) {
          pending[held++] = value;
        }
      }
      this.count += held - this.#pendingCount;
      this.#pendingCount = held;
      if (held === PENDING_VALUES) {
        this.#settle();
      }
    }
  }

  /** Interpolates between neighbours, as NumPy does. NaN if there are no values. */
  at(share: number): number {
    return itemAt(this.atEach([share]), 0);
  }

  /** The shares must not fall. */
  atEach(shares: readonly number[]): number[] {
    this.#settle();
    const tally = this.#tally.read().pairs;
    let index = 0;
    let passed = tally[1] ?? 0;
    return shares.map((share) => {
      const position = share * (this.count - 1);
      const rank = Math.floor(position);
      while (passed <= rank && index + 2 < tally.length) {
        index += 2;
        passed += itemAt(tally, index + 1);
      }
      const lower = tally[index] ?? Number.NaN;
      const upper = rank + 1 < passed ? lower : (tally[index + 2] ?? lower);
      const fraction = position - rank;
      return lower === upper ? lower : lower * (1 - fraction) + upper * fraction;
    });
  }

  save(): SavedQuantiles {
    this.#settle();
    return { count: this.count, pairs: this.#tally.read().pairs, isExact: this.isExact };
  }

  merge({ count, pairs, isExact }: SavedQuantiles): void {
    // The tally takes values that are equally common, so each count goes in bit by bit.
    for (let times = 1; times <= count; times *= 2) {
      const values: number[] = [];
      for (let index = 0; index < pairs.length; index += 2) {
        if (Math.floor((pairs[index + 1] ?? 0) / times) % 2 === 1) {
          values.push(itemAt(pairs, index));
        }
      }
      if (values.length > 0) {
        this.#tally.add(Float64Array.from(values), times, NEVER_GROUPED, 0);
      }
    }
    this.count += count;
    this.#hasMergedGroups ||= !isExact;
    this.#settle();
  }

  #settle(): void {
    this.#merge(this.#pending.subarray(0, this.#pendingCount), 1);
    this.#pendingCount = 0;
  }

  #merge(values: Float64Array, times: number): void {
    this.#tally.add(values, times, MOST_EXACT_VALUES, this.count / (MOST_EXACT_VALUES / 4));
  }
}

interface SavedNumbers {
  readonly moments: SavedMoments;
  readonly quantiles: SavedQuantiles;
  readonly missing: number;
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

  save(): SavedNumbers {
    const { moments, quantiles } = this;
    return { moments: moments.save(), quantiles: quantiles.save(), missing: this.#missing };
  }

  merge({ moments, quantiles, missing }: SavedNumbers): void {
    this.moments.merge(moments);
    this.quantiles.merge(quantiles);
    this.#missing += missing;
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
