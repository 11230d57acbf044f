import { detached, LONG_FORM } from "../scanned-cells.js";
import { ValueRepeats } from "./value-repeats.js";

/** Beyond these, distinct values are not remembered and repeats may go uncounted. */
const MOST_REMEMBERED = 50_000;
const MOST_REMEMBERED_IN_ALL = 500_000;
const FEWEST_REMEMBERED = 1001;
export const LONGEST_REMEMBERED = 200;

/** How often each of a column's first values occurs. The columns of a table share a budget. */
export class RememberedValues {
  repeats = 0;

  readonly #counts = new Map<string, number>();
  readonly #numberRepeats = new ValueRepeats();
  readonly #capacity: number;

  constructor(columnCount: number) {
    const share = Math.max(FEWEST_REMEMBERED, MOST_REMEMBERED_IN_ALL / columnCount);
    this.#capacity = Math.min(MOST_REMEMBERED, share);
  }

  get counts(): ReadonlyMap<string, number> {
    this.#numberRepeats.moveTo(this.#counts);
    return this.#counts;
  }

  get isFull(): boolean {
    return this.#counts.size >= this.#capacity;
  }

  /** More than a column of categories would have. */
  get areMany(): boolean {
    return this.#counts.size >= FEWEST_REMEMBERED;
  }

  add(text: string, times = 1): void {
    this.#count(text.length > LONGEST_REMEMBERED ? abridge(text) : text, times);
  }

  /** For one of the scanner's numbers. Returns false if it has to be added by its text. */
  addNumber(value: number, form: number): boolean {
    if (form >= LONG_FORM) {
      return false;
    }
    if (this.#numberRepeats.add(value, form)) {
      this.repeats += 1;
      return true;
    }
    return this.isFull;
  }

  merge(later: ReadonlyMap<string, number>): void {
    for (const [key, count] of later) {
      this.#count(key, count);
    }
  }

  #count(key: string, times: number): void {
    const count = this.#counts.get(key);
    if (count !== undefined) {
      this.repeats += times;
      this.#counts.set(key, count + times);
    } else if (this.#counts.size < this.#capacity) {
      const copy = detached(key);
      this.repeats += times - 1;
      this.#counts.set(copy, times);
      this.#numberRepeats.watch(copy);
    }
  }
}

/** Stands for a long text, whose ends and length all but always tell it from another. */
function abridge(text: string): string {
  const half = LONGEST_REMEMBERED / 2;
  return `${text.slice(0, half)}…${text.length}…${text.slice(-half)}`;
}
