import { LONG_FORM } from "../scanned-cells.js";

const SHORT_NUMBER = /^(?!-0\.?0*$)-?(?:0|[1-9]\d*)(?:\.(\d+))?$/;
const POWERS = Array.from({ length: LONG_FORM }, (_, decimals) => Number(`1e${decimals}`));

/** The digits as a whole number, and where the point is: one key for each spelling. */
function keyOf(value: number, decimals: number): number {
  const digits = decimals === 0 ? value : Math.round(value * (POWERS[decimals] ?? 1));
  return digits * LONG_FORM + decimals;
}

/** Whole numbers below this are looked up by position, which is faster than by key. */
const SMALL_NUMBERS = 1024;

function isSmall(value: number, decimals: number): boolean {
  return decimals === 0 && value >= 0 && value < SMALL_NUMBERS;
}

interface Watched {
  readonly text: string;
  repeats: number;
}

/** Counts the repeats of the scanner's short numbers without making their strings. */
export class ValueRepeats {
  readonly #watched = new Map<number, Watched>();
  readonly #small: (Watched | undefined)[] = [];
  /** Rising ids soon pass this, and then need no look-up. */
  #largest = Number.NEGATIVE_INFINITY;
  #hasRepeats = false;

  /** Passes over any text that is not such a number. */
  watch(text: string): void {
    const match = SHORT_NUMBER.exec(text);
    if (match !== null && text.replace(/[-.]/g, "").length < LONG_FORM) {
      const value = Number(text);
      const decimals = match[1]?.length ?? 0;
      const entry = { text, repeats: 0 };
      this.#watched.set(keyOf(value, decimals), entry);
      this.#largest = Math.max(this.#largest, value);
      if (isSmall(value, decimals)) {
        while (this.#small.length <= value) {
          this.#small.push(undefined);
        }
        this.#small[value] = entry;
      }
    }
  }

  /** Returns whether the number is watched. */
  add(value: number, decimals: number): boolean {
    if (value > this.#largest) {
      return false;
    }
    const entry = isSmall(value, decimals)
      ? this.#small[value | 0]
      : this.#watched.get(keyOf(value, decimals));
    if (entry === undefined) {
      return false;
    }
    entry.repeats += 1;
    this.#hasRepeats = true;
    return true;
  }

  /** Adds the repeats since the last call to counts by text. */
  moveTo(counts: Map<string, number>): void {
    for (const entry of this.#hasRepeats ? this.#watched.values() : []) {
      counts.set(entry.text, (counts.get(entry.text) ?? 0) + entry.repeats);
      entry.repeats = 0;
    }
    this.#hasRepeats = false;
  }
}
