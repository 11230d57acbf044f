import { quote, UserError } from "../support/errors.js";
import { nearNames } from "../support/suggest.js";

const MOST_SUGGESTED = 5;

export interface WordVectorParts {
  /** Each once, and by convention the commonest first. */
  readonly words: readonly string[];
  /** [words, size], row-major. */
  readonly values: Float32Array;
  /** How often each word occurred in training, where that is known. */
  readonly counts?: readonly number[] | undefined;
}

/** One or more words, and a vector for each. */
export class WordVectors implements WordVectorParts {
  readonly words: readonly string[];
  readonly values: Float32Array;
  readonly counts: readonly number[] | undefined;
  /** The length of one vector. */
  readonly size: number;
  readonly #indices = new Map<string, number>();

  constructor({ words, values, counts }: WordVectorParts) {
    this.words = words;
    this.values = values;
    this.counts = counts;
    this.size = values.length / words.length;
    for (const [index, word] of words.entries()) {
      this.#indices.set(word, index);
    }
    if (!Number.isInteger(this.size) || this.size === 0 || this.#indices.size < words.length) {
      throw new UserError({
        code: "bad-vectors",
        message: `${values.length} values are not one vector each for ${words.length} different words`,
        hint: "Give each word once, and the same number of values for each.",
      });
    }
  }

  has(word: string): boolean {
    return this.#indices.has(word);
  }

  /** Refuses an unknown word, and names those that are spelt nearly so. */
  indexOf(word: string): number {
    const index = this.#indices.get(word) ?? this.#indices.get(word.normalize("NFC"));
    if (index !== undefined) {
      return index;
    }
    const near = nearNames(word, this.words, MOST_SUGGESTED).map(quote);
    throw new UserError({
      code: "unknown-word",
      message: `the word ${quote(word)} is unknown to these vectors`,
      hint:
        near.length > 0
          ? `Words spelt nearly so: ${near.join(", ")}.`
          : `Use one of their words, such as ${this.words.slice(0, MOST_SUGGESTED).map(quote).join(", ")}.`,
    });
  }

  /** A view of `values`, not a copy. */
  row(index: number): Float32Array {
    return this.values.subarray(index * this.size, (index + 1) * this.size);
  }

  vectorOf(word: string): Float32Array {
    return this.row(this.indexOf(word));
  }
}
