import { ByteSink } from "../../data/images/byte-sink.js";
import type { TokenTexts } from "../../engine/embedding-types.js";
import { UserError } from "../../support/errors.js";

const MOST_TOKENS = 2 ** 31 - 1;

/**
 * Takes texts as they are read, and keeps a number for each token: in memory up to a limit, and
 * beyond it in a mapped file. So a corpus is read and cut only once, however many epochs follow.
 */
export class TokenSpool {
  readonly #numbers = new Map<string, number>();
  readonly #counts: number[] = [];
  readonly #tokens: ByteSink;
  readonly #offsets: ByteSink;
  #length = 0;

  constructor(memoryLimit?: number) {
    this.#tokens = new ByteSink(memoryLimit);
    this.#offsets = new ByteSink(memoryLimit);
    this.#offsets.append(bytesOf([0]));
  }

  add(texts: readonly (readonly string[])[]): void {
    const numbers: number[] = [];
    const ends: number[] = [];
    for (const tokens of texts) {
      for (const token of tokens) {
        const number = this.#numbers.get(token) ?? this.#introduce(token);
        this.#counts[number] = (this.#counts[number] ?? 0) + 1;
        numbers.push(number);
      }
      ends.push(this.#length + numbers.length);
    }
    this.#length += numbers.length;
    if (this.#length > MOST_TOKENS) {
      throw new UserError({
        code: "too-much-data",
        message: `the text has over ${MOST_TOKENS} tokens`,
        hint: "Train on a part of it, and go on to the rest with --from.",
      });
    }
    this.#tokens.append(bytesOf(numbers));
    this.#offsets.append(bytesOf(ends));
  }

  counts(): Map<string, number> {
    return new Map([...this.#numbers].map(([token, number]) => [token, this.#counts[number] ?? 0]));
  }

  /** Tokens that are not among `words` will be passed over. */
  finish(words: readonly string[]): TokenTexts {
    const places = new Map(words.map((word, place) => [word, place]));
    return {
      tokens: integersOf(this.#tokens.finish()),
      offsets: integersOf(this.#offsets.finish()),
      wordOf: Int32Array.from(this.#numbers.keys(), (token) => places.get(token) ?? -1),
    };
  }

  #introduce(token: string): number {
    // A copy, because a slice of a string keeps all of that string alive.
    this.#numbers.set(Buffer.from(token, "utf16le").toString("utf16le"), this.#counts.length);
    return this.#counts.length;
  }
}

function bytesOf(integers: readonly number[]): Uint8Array {
  return new Uint8Array(new Int32Array(integers).buffer);
}

function integersOf({ buffer, byteOffset, length }: Uint8Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length / Int32Array.BYTES_PER_ELEMENT);
}
