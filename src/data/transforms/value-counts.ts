import { ConfigError, quote } from "../../support/errors.js";
import { countValues } from "../coded-columns.js";
import type { Column } from "../table.js";

/** Keeps the memory of a step that counts values bounded. */
const MOST_COUNTED_VALUES = 1_000_000;

type Value = string | number;

interface SavedCounts {
  readonly counts: ReadonlyMap<Value, number>;
  readonly isOverLimit: boolean;
}

/** How often each value of a column occurs. Missing values are not counted. */
export class ValueCounts {
  readonly #counts = new Map<Value, number>();
  #isOverLimit = false;

  constructor(private readonly column: string) {}

  addAll(values: Column): void {
    countValues<Value | null>(values, (value, times) => {
      if (value !== null && !Number.isNaN(value)) {
        this.#count(value, times);
      }
    });
  }

  save(): SavedCounts {
    return { counts: this.#counts, isOverLimit: this.#isOverLimit };
  }

  merge({ counts, isOverLimit }: SavedCounts): void {
    this.#isOverLimit ||= isOverLimit;
    for (const [value, times] of counts) {
      this.#count(value, times);
    }
  }

  #count(value: Value, times: number): void {
    const count = this.#counts.get(value) ?? 0;
    if (count === 0 && this.#counts.size === MOST_COUNTED_VALUES) {
      this.#isOverLimit = true;
    } else {
      this.#counts.set(value, count + times);
    }
  }

  /** The commonest first, and among equals the smallest. */
  ranked(): [value: Value, count: number][] {
    if (this.#isOverLimit) {
      throw new ConfigError({
        code: "too-many-values",
        path: [],
        message: `column ${quote(this.column)} has more than ${MOST_COUNTED_VALUES} different values, too many to count`,
        hint: "Reduce them in an earlier step, with hash for text or bin for numbers.",
      });
    }
    return [...this.#counts].sort(
      ([left, leftCount], [right, rightCount]) => rightCount - leftCount || (left < right ? -1 : 1),
    );
  }
}
