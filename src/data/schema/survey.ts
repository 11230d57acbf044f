import { cleanerOf } from "./cells.js";
import type { Field } from "./field.js";
import { parseShortNumber } from "./short-number.js";
import {
  decimalMarkOf,
  isAmbiguousNumber,
  isPlainNumber,
  looksMissing,
  type Mark,
  parseNumber,
  splitAmount,
} from "./spellings.js";
import { type DateOrder, dateOrderOf, recogniseTime } from "./times.js";

/** Beyond these, distinct values are not remembered and repeats may go uncounted. */
const MOST_REMEMBERED = 50_000;
const MOST_REMEMBERED_IN_ALL = 500_000;
const FEWEST_REMEMBERED = 1001;
const LONGEST_REMEMBERED = 200;
const MOST_PLAIN_WORDS = 100;

const WHOLE_NUMBER = /^[+-]?\d+$/;
const LONGEST_TIME = 60;

export interface Example {
  readonly text: string;
  readonly line: number;
}

/** What a column's cells show, gathered in bounded memory. */
export class ColumnSurvey {
  numbers = 0;
  /** Cells that are neither numbers nor spellings of a missing value. */
  words = 0;
  /** Those of the words that are dates or times. */
  times = 0;
  firstWord: Example | undefined;
  /** How often each value occurs. Cleaned, and without the empty cell. */
  readonly counts = new Map<string, number>();
  repeats = 0;
  largest = 0;
  /** Whether some number has a decimal mark or an exponent, if only as 3.0. */
  hasDecimals = false;
  hasFractions = false;
  /** Whether some whole numbers would lose digits as numbers: 007, or 9007199254740993. */
  hasCodes = false;
  hasPercent = false;
  currency: string | undefined;
  /** The decimal marks that cells leave no doubt about. */
  readonly marks = new Set<Mark>();
  /** The first cell such as 1,234 for each mark. */
  readonly ambiguous = new Map<Mark, Example>();
  readonly dateOrders = new Set<DateOrder>();
  /** The spellings of a missing value that occur. */
  readonly gaps = new Set<string>();

  readonly #clean: (cell: string) => string;
  readonly #declaredGaps: ReadonlySet<string>;
  /** Words without digits, which need not be examined again. */
  readonly #plainWords = new Set<string>();
  readonly #capacity: number;

  constructor(declared: Pick<Field, "replace" | "missing">, columnCount: number) {
    this.#clean = cleanerOf(declared);
    this.#declaredGaps = new Set(["", ...(declared.missing ?? [])]);
    const share = Math.max(FEWEST_REMEMBERED, MOST_REMEMBERED_IN_ALL / columnCount);
    this.#capacity = Math.min(MOST_REMEMBERED, share);
  }

  add(cells: readonly string[], lines: Float64Array, canonical: boolean): void {
    for (let row = 0; row < cells.length; row++) {
      const text = this.#clean(cells[row] ?? "");
      if (!this.#addsOnlyANumber(text) && !this.#declaredGaps.has(text)) {
        this.#remember(text);
        this.#classify(text, lines[row] ?? 0, canonical);
      }
    }
  }

  /** Counts a cell such as 12.5 in a column that has shown all that such cells can. */
  #addsOnlyANumber(text: string): boolean {
    const isSettled = this.counts.size >= this.#capacity && this.repeats > 0 && this.hasFractions;
    if (!isSettled || this.#declaredGaps.size > 1 || !this.marks.has(".")) {
      return false;
    }
    const size = Math.abs(parseShortNumber(text));
    const decimals = text.length - 1 - text.indexOf(".");
    const couldBeGrouped = decimals === 3 && !this.ambiguous.has(".");
    if (Number.isNaN(size) || decimals === text.length || couldBeGrouped) {
      return false;
    }
    this.largest = Math.max(this.largest, size);
    this.numbers += 1;
    return true;
  }

  #remember(text: string): void {
    const key = text.length > LONGEST_REMEMBERED ? abridge(text) : text;
    const count = this.counts.get(key);
    if (count !== undefined) {
      this.repeats += 1;
      this.counts.set(key, count + 1);
    } else if (this.counts.size < this.#capacity) {
      // A copy, since a slice would keep the whole of its block of text alive.
      this.counts.set(structuredClone(key), 1);
    }
  }

  #classify(text: string, line: number, canonical: boolean): void {
    if (this.#plainWords.has(text)) {
      this.words += 1;
    } else if (this.#noteNumber(text, line, canonical) || this.#noteAmount(text, line)) {
      this.numbers += 1;
    } else if (looksMissing(text)) {
      this.gaps.add(text);
    } else {
      this.words += 1;
      this.firstWord ??= { text, line };
      this.#noteTime(text);
      if (
        this.#plainWords.size < MOST_PLAIN_WORDS &&
        text.length <= LONGEST_REMEMBERED &&
        !/\p{N}/u.test(text)
      ) {
        this.#plainWords.add(structuredClone(text));
      }
    }
  }

  /** Returns whether the text is a number. */
  #noteNumber(text: string, line: number, canonical: boolean): boolean {
    if (WHOLE_NUMBER.test(text)) {
      const size = Math.abs(Number(text));
      this.largest = Math.max(this.largest, size);
      this.hasCodes ||= (text.length > 1 && text[0] === "0") || size > Number.MAX_SAFE_INTEGER;
      return true;
    }
    if (!isPlainNumber(text) || !(canonical || (this.marks.has(".") && this.ambiguous.has(".")))) {
      const mark = decimalMarkOf(text);
      if (mark !== undefined) {
        this.marks.add(mark);
      } else if (isAmbiguousNumber(text)) {
        const written = text.includes(",") ? "," : ".";
        this.ambiguous.set(written, this.ambiguous.get(written) ?? { text, line });
        return true;
      }
    }
    const value = parseNumber(text, {});
    if (Number.isNaN(value)) {
      return false;
    }
    this.largest = Math.max(this.largest, Math.abs(value));
    this.hasFractions ||= !Number.isInteger(value) || /e/i.test(text);
    this.hasDecimals ||=
      this.hasFractions || !/^[+-]?\d{1,3}(?:\D\d{3})+$/.test(text) || text[0] === "0";
    return true;
  }

  #noteAmount(text: string, line: number): boolean {
    if (!/[\d\uff10-\uff19]/.test(text)) {
      return false;
    }
    const { digits, sign } = splitAmount(text);
    if (digits === text || !this.#noteNumber(digits, line, false)) {
      return false;
    }
    if (sign === "%") {
      this.hasPercent = true;
    } else {
      this.currency ??= sign;
    }
    return true;
  }

  #noteTime(text: string): void {
    if (text.length > LONGEST_TIME || !/\d\d/.test(text)) {
      return;
    }
    const order = dateOrderOf(text);
    if (!Number.isNaN(recogniseTime(text, order !== "monthFirst"))) {
      this.times += 1;
      if (order !== undefined) {
        this.dateOrders.add(order);
      }
    }
  }
}

/** Stands for a long text, whose ends and length all but always tell it from another. */
function abridge(text: string): string {
  const half = LONGEST_REMEMBERED / 2;
  return `${text.slice(0, half)}…${text.length}…${text.slice(-half)}`;
}
