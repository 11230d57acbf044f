import { addon } from "../../engine/addon.js";
import type { NativeTally } from "../../engine/native-types.js";
import { itemAt } from "../../support/lists.js";

/** Lets one value take the same way as many. */
const single = new Float64Array(1);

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

export interface SavedQuantiles {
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
