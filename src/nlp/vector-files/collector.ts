import { counted } from "../../data/log.js";
import { escapeControls, quote, UserError, type Warning } from "../../support/errors.js";
import { WordVectors } from "../word-vectors.js";

const FIRST_ROWS = 1024;
/** A header may lie, so room for what it promises is made only as the rows arrive. */
const LARGEST_GROWTH = 64;
/** A Map holds no more. */
const MOST_WORDS = 2 ** 24;

export interface Selection {
  /** Reads only so many words from the start. */
  readonly limit?: number | undefined;
  /** Keeps only the words that pass. `place` counts the file's words from 0. */
  readonly keep?: ((word: string, place: number) => boolean) | undefined;
}

export interface Header {
  readonly words: number;
  readonly size: number;
}

export interface ReadVectors {
  readonly vectors: WordVectors;
  readonly warnings: readonly Warning[];
}

const ODDITIES = {
  "broken-word": "with bytes that are not UTF-8, which were replaced",
  "repeated-word": "that came before, whose first vector is kept",
  "number-in-word": "ending in a space and a fraction, which may be one value too many",
};

type Oddity = keyof typeof ODDITIES;

/** Gathers a file's rows as they are read, and what is odd about them. */
export class Collector {
  /** All that the file has given, whether kept or not. */
  rowsRead = 0;
  readonly #words = new Set<string>();
  readonly #oddities = new Map<Oddity, { count: number; readonly example: string }>();
  #values = new Float32Array(0);

  constructor(
    readonly file: string,
    readonly size: number,
    private readonly promisedWords: number | undefined,
    private readonly selection: Selection,
  ) {}

  get isFull(): boolean {
    return this.rowsRead === this.selection.limit;
  }

  /** Gives the row to fill, or undefined if the word is not wanted. */
  add(word: string): Float32Array | undefined {
    const place = this.rowsRead++;
    if (this.selection.keep?.(word, place) === false) {
      return undefined;
    }
    if (this.#words.has(word)) {
      this.note("repeated-word", word);
      return undefined;
    }
    const start = this.#words.size * this.size;
    if (start === this.#values.length) {
      this.#grow();
    }
    this.#words.add(word);
    return this.#values.subarray(start, start + this.size);
  }

  note(oddity: Oddity, word: string): void {
    const seen = this.#oddities.get(oddity) ?? { count: 0, example: word };
    seen.count += 1;
    this.#oddities.set(oddity, seen);
  }

  finish(): ReadVectors {
    const { file, rowsRead, promisedWords = rowsRead } = this;
    if (this.#words.size === 0) {
      throw noVectors(file, rowsRead);
    }
    const name = escapeControls(file);
    const warnings: Warning[] = [...this.#oddities].map(([code, { count, example }]) => ({
      code,
      message: `${name}: ${counted(count, "word")} ${ODDITIES[code]}, such as ${quote(example)}`,
    }));
    if (promisedWords !== rowsRead && !this.isFull) {
      const message = `${name}: the header says ${counted(promisedWords, "word")}, but the file holds ${rowsRead}`;
      warnings.unshift({ code: "header-mismatch", message });
    }
    const values = this.#values.subarray(0, this.#words.size * this.size);
    return { vectors: new WordVectors({ words: [...this.#words], values }), warnings };
  }

  #grow(): void {
    const rows = this.#words.size;
    const expected = Math.min(this.promisedWords ?? 0, this.selection.limit ?? MOST_WORDS);
    const wanted = expected > rows ? Math.min(expected, rows * LARGEST_GROWTH) : 2 * rows;
    const room = Math.min(MOST_WORDS, Math.max(FIRST_ROWS, wanted));
    const larger = room > rows ? allocate(room * this.size) : undefined;
    if (larger === undefined) {
      throw new UserError({
        code: "too-many-vectors",
        at: { file: this.file },
        message: `there is no room for more than ${rows} vectors of ${this.size} values`,
        hint: "Read only the first words, with --limit.",
      });
    }
    larger.set(this.#values);
    this.#values = larger;
  }
}

function allocate(length: number): Float32Array<ArrayBuffer> | undefined {
  try {
    return new Float32Array(length);
  } catch {
    return undefined;
  }
}

export function noVectors(file: string, rowsRead: number): UserError {
  return new UserError({
    code: rowsRead === 0 ? "no-vectors" : "no-wanted-vectors",
    at: { file },
    message: rowsRead === 0 ? "it holds no vectors" : `none of its ${rowsRead} words is wanted`,
    hint: "Check that it is the right file, and that its words are spelt as the text's are.",
  });
}
