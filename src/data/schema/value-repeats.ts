import { LONG_FORM } from "../scanned-cells.js";

const SHORT_NUMBER = /^(?!-0\.?0*$)-?(?:0|[1-9]\d*)(?:\.(\d+))?$/;
const POWERS = Array.from({ length: LONG_FORM }, (_, decimals) => Number(`1e${decimals}`));

/** The digits as a whole number, and where the point is: one key for each spelling. */
function keyOf(value: number, decimals: number): number {
  const digits = decimals === 0 ? value : Math.round(value * (POWERS[decimals] ?? 1));
  return digits * LONG_FORM + decimals;
}

/** Counts the repeats of the scanner's short numbers without making their strings. */
export class ValueRepeats {
  readonly #watched = new Map<number, { readonly text: string; repeats: number }>();
  #hasRepeats = false;

  /** Passes over any text that is not such a number. */
  watch(text: string): void {
    const match = SHORT_NUMBER.exec(text);
    if (match !== null && text.replace(/[-.]/g, "").length < LONG_FORM) {
      this.#watched.set(keyOf(Number(text), match[1]?.length ?? 0), { text, repeats: 0 });
    }
  }

  /** Returns whether the number is watched. */
  add(value: number, decimals: number): boolean {
    const entry = this.#watched.get(keyOf(value, decimals));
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
