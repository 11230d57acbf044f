import { mergingSet } from "../passes.js";
import { detached, formOf, LONG_FORM, type ScannedColumn, textAt } from "../scanned-cells.js";
import { cleanerOf } from "./cells.js";
import type { Field } from "./field.js";
import { LONGEST_REMEMBERED, RememberedValues } from "./remembered-values.js";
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

const MOST_PLAIN_WORDS = 100;

const WHOLE_NUMBER = /^[+-]?\d+$/;
const DIGIT = /\p{N}/u;
const LONGEST_TIME = 60;

export interface Example {
  readonly text: string;
  readonly line: number;
}

type Findings = Omit<ColumnSurvey, "takesScans" | "add" | "addScanned" | "save" | "merge">;

/** What a column's cells show, gathered in bounded memory. */
export class ColumnSurvey {
  numbers = 0;
  /** Cells that are neither numbers nor spellings of a missing value. */
  words = 0;
  /** Those of the words that are dates or times. */
  times = 0;
  firstWord: Example | undefined;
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

  /** False if a declared key makes the spelling of plain numbers matter. */
  readonly takesScans: boolean;

  readonly #values: RememberedValues;
  readonly #clean: (cell: string) => string;
  readonly #declaredGaps: ReadonlySet<string>;
  /** Words without digits, which need not be examined again. */
  readonly #plainWords = new Set<string>();
  // Whether `marks` and `ambiguous` have the point. Every number asks.
  #hasPoint = false;
  #hasOpenPoint = false;

  constructor(declared: Partial<Field>, columnCount: number) {
    this.takesScans =
      (declared.replace ?? declared.missing) === undefined && declared.type !== "categorical";
    this.#clean = cleanerOf(declared);
    this.#declaredGaps = new Set(["", ...(declared.missing ?? [])]);
    this.#values = new RememberedValues(columnCount);
  }

  /** How often each value occurs. Cleaned, and without the empty cell. */
  get counts(): ReadonlyMap<string, number> {
    return this.#values.counts;
  }

  get repeats(): number {
    return this.#values.repeats;
  }

  add(cells: readonly string[], lines: Float64Array, canonical: boolean): void {
    for (let row = 0; row < cells.length; row++) {
      this.#addCell(cells[row] ?? "", lines[row] ?? 0, canonical);
    }
  }

  /** As `add`, but it makes a number's string only while that could show something new. */
  addScanned(column: ScannedColumn, lines: Float64Array, canonical: boolean): void {
    if (this.#addOnlySizes(column)) {
      return;
    }
    const { numbers, codes, words } = column;
    // What a word with digits shows can depend on the cells before it.
    const isPlain = words.map((word) => !DIGIT.test(word));
    const occurrences = words.map(() => 0);
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row] ?? 0;
      if (code < 0) {
        const earlier = occurrences[~code] ?? 0;
        if (earlier === 0) {
          this.#addCell(textAt(column, row), lines[row] ?? 0, canonical);
        }
        occurrences[~code] = isPlain[~code] ? earlier + 1 : 0;
        continue;
      }
      const value = numbers[row] ?? 0;
      const form = formOf(code);
      if (!this.#hasEnoughValues() && !this.#values.addNumber(value, form)) {
        this.#values.add(textAt(column, row));
      }
      if (!this.#noteFamiliarNumber(Math.abs(value), form, canonical)) {
        this.#noteNumber(textAt(column, row), lines[row] ?? 0, canonical);
      }
      this.numbers += 1;
    }
    for (const [index, count] of occurrences.entries()) {
      this.#repeatWord(this.#clean(words[index] ?? ""), count - 1);
    }
  }

  save(): Findings {
    return { ...this, counts: this.counts, repeats: this.repeats };
  }

  merge(later: Findings): void {
    this.numbers += later.numbers;
    this.words += later.words;
    this.times += later.times;
    this.largest = Math.max(this.largest, later.largest);
    this.firstWord ??= later.firstWord;
    this.currency ??= later.currency;
    this.hasDecimals ||= later.hasDecimals;
    this.hasFractions ||= later.hasFractions;
    this.hasCodes ||= later.hasCodes;
    this.hasPercent ||= later.hasPercent;
    mergingSet(this.marks).merge([...later.marks]);
    mergingSet(this.dateOrders).merge([...later.dateOrders]);
    mergingSet(this.gaps).merge([...later.gaps]);
    for (const [mark, example] of later.ambiguous) {
      this.ambiguous.set(mark, this.ambiguous.get(mark) ?? example);
    }
    this.#hasPoint = this.marks.has(".");
    this.#hasOpenPoint = this.ambiguous.has(".");
    this.#values.merge(later.counts);
  }

  /** Takes a batch of numbers and empty cells that can show nothing new but a larger size. */
  #addOnlySizes({ numbers, codes, words }: ScannedColumn): boolean {
    if (!this.#hasEnoughValues() || words.some((word) => word !== "")) {
      return false;
    }
    const takesFractions = this.hasFractions && this.#hasPoint;
    const doubtfulForm = this.#hasOpenPoint ? -1 : 3;
    let { largest } = this;
    let count = 0;
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row] ?? -1;
      if (code >= 0) {
        const form = formOf(code);
        if (takesFractions ? form === doubtfulForm : form > 0) {
          return false;
        }
        const size = Math.abs(numbers[row] ?? 0);
        if (size > largest) {
          largest = size;
        }
        count += 1;
      }
    }
    this.largest = largest;
    this.numbers += count;
    return true;
  }

  #addCell(cell: string, line: number, canonical: boolean): void {
    const text = this.#clean(cell);
    if (!this.#addsOnlyANumber(text) && !this.#declaredGaps.has(text)) {
      this.#values.add(text);
      this.#classify(text, line, canonical);
    }
  }

  /** Whether the column is known to hold neither categories nor whole numbers that all differ. */
  #hasEnoughValues(): boolean {
    return (this.repeats > 0 || this.hasFractions) && this.#values.areMany;
  }

  /** Does what `#noteNumber` would, if the column has shown all that a number of this form can. */
  #noteFamiliarNumber(size: number, form: number, canonical: boolean): boolean {
    if (form > 0 && !(this.hasFractions && this.#hasPoint && this.#hasOpenPoint)) {
      const couldBeGrouped = form === 3 && size >= 1 && size < 1000;
      if (couldBeGrouped && !(this.#hasOpenPoint && this.#hasPoint)) {
        return this.#hasOpenPoint && !canonical;
      }
      const isWhole = form < LONG_FORM && Number.isInteger(size);
      if (!this.#hasPoint || !(this.hasFractions || (isWhole && this.hasDecimals))) {
        return false;
      }
    }
    if (size > this.largest) {
      this.largest = size;
    }
    return true;
  }

  /** For a word without digits that has been added once. */
  #repeatWord(text: string, times: number): void {
    if (times > 0 && text !== "") {
      this.#values.add(text, times);
      this.words += looksMissing(text) ? 0 : times;
    }
  }

  /** Counts a cell such as 12.5 in a column that has shown all that such cells can. */
  #addsOnlyANumber(text: string): boolean {
    const isSettled = this.#values.isFull && this.repeats > 0 && this.hasFractions;
    if (!isSettled || this.#declaredGaps.size > 1 || !this.#hasPoint) {
      return false;
    }
    const size = Math.abs(parseShortNumber(text));
    const decimals = text.length - 1 - text.indexOf(".");
    const couldBeGrouped = decimals === 3 && !this.#hasOpenPoint;
    if (Number.isNaN(size) || decimals === text.length || couldBeGrouped) {
      return false;
    }
    this.largest = Math.max(this.largest, size);
    this.numbers += 1;
    return true;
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
        !DIGIT.test(text)
      ) {
        this.#plainWords.add(detached(text));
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
    if (!isPlainNumber(text) || !(canonical || (this.#hasPoint && this.#hasOpenPoint))) {
      const mark = decimalMarkOf(text);
      if (mark !== undefined) {
        this.marks.add(mark);
        this.#hasPoint ||= mark === ".";
      } else if (isAmbiguousNumber(text)) {
        const written = text.includes(",") ? "," : ".";
        this.ambiguous.set(written, this.ambiguous.get(written) ?? { text, line });
        this.#hasOpenPoint ||= written === ".";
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
