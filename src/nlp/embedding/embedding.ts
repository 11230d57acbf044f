import { createHash } from "node:crypto";
import { addon, createPool } from "../../engine/addon.js";
import type {
  EmbeddingSchedule,
  NativeEmbedding,
  TokenTexts,
} from "../../engine/embedding-types.js";
import { allocateAligned, requireMemory } from "../../engine/memory.js";
import type { Weights } from "../../graph/stored.js";
import { itemAt, range } from "../../support/lists.js";
import { type EmbeddingOptions, hasDocuments } from "./options.js";

/** The engine's rows are a multiple of this long. */
const ROW_MULTIPLE = 16;
const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

/** The words as inputs, the words as what is predicted, and the training documents. */
export type Part = "wordVectors" | "contexts" | "documentVectors";

export interface EmbeddingShape {
  /** Settled. */
  readonly options: EmbeddingOptions;
  /** How often each word occurs, the commonest first. */
  readonly counts: readonly number[];
  /** The number of documents to train on. */
  readonly documents: number;
}

export function tableBytes({ options, counts, documents }: EmbeddingShape): number {
  return (2 * counts.length + documents) * widthOf(options) * FLOAT_BYTES;
}

function widthOf({ size }: EmbeddingOptions): number {
  return Math.ceil(size / ROW_MULTIPLE) * ROW_MULTIPLE;
}

/** The parts that are learned for words. Plain PV-DBOW never reads a word as an input. */
export function wordPartsOf({ algorithm }: EmbeddingOptions): Part[] {
  return algorithm === "dbow" ? ["contexts"] : ["wordVectors", "contexts"];
}

/** A Word2Vec or Doc2Vec model in the engine. */
export class Embedding {
  /** The rows of all parts, padded. */
  readonly table: Float32Array;
  readonly native: NativeEmbedding;
  readonly size: number;
  readonly #width: number;

  constructor(
    private readonly shape: EmbeddingShape,
    threads: number | undefined,
  ) {
    const { options, counts } = shape;
    this.size = options.size;
    this.#width = widthOf(options);
    requireMemory(tableBytes(shape));
    const { buffer, byteOffset, length } = allocateAligned(tableBytes(shape));
    this.table = new Float32Array(buffer, byteOffset, length / FLOAT_BYTES);
    this.native = new (addon().Embedding)(createPool(threads), {
      width: this.#width,
      window: options.window ?? 0,
      negative: options.negative ?? 0,
      sample: options.sample,
      averages: options.algorithm === "cbow" || options.algorithm === "dm",
      hasDocuments: hasDocuments(options),
      counts: Float64Array.from(counts),
      table: this.table,
    });
  }

  /** Inputs start small and random, and contexts at zero. */
  initialize(seed: number): void {
    for (const part of ["wordVectors", "documentVectors"] as const) {
      const outputLength = this.rowsOf(part).count * this.size * Int16Array.BYTES_PER_ELEMENT;
      const bytes = createHash("shake256", { outputLength }).update(`${part} ${seed}`).digest();
      const draws = new Int16Array(new Uint8Array(bytes).buffer);
      const scale = 2 ** -15 / this.size;
      this.write(
        part,
        new Float32Array(draws).map((draw) => draw * scale),
      );
    }
  }

  /** Takes the vectors for words from a model's weights. False if they do not fit. */
  adopt(weights: Weights): boolean {
    return wordPartsOf(this.shape.options).every((part) => {
      const stored = weights.get(part);
      const fits = stored?.shape.join() === [this.shape.counts.length, this.size].join();
      if (fits) {
        this.write(part, stored.data);
      }
      return fits;
    });
  }

  /** Those of the words. */
  weights(): Weights {
    return new Map(
      wordPartsOf(this.shape.options).map((part) => {
        return [part, { shape: [this.rowsOf(part).count, this.size], data: this.read(part) }];
      }),
    );
  }

  /** [rows, size]. */
  read(part: Part): Float32Array {
    const { first, count } = this.rowsOf(part);
    return this.withoutPadding(this.table.subarray(first * this.#width), count);
  }

  /** A document with nothing to learn from must not keep its random start. */
  clearUnknownDocuments(texts: TokenTexts): void {
    const { first, count } = this.rowsOf("documentVectors");
    for (const text of range(count).filter((one) => !hasKnownWord(texts, one))) {
      this.table.fill(0, (first + text) * this.#width, (first + text + 1) * this.#width);
    }
  }

  /** [texts, size]: for Doc2Vec, the vectors of new documents. */
  infer(texts: TokenTexts, schedule: EmbeddingSchedule): Float32Array {
    const count = texts.offsets.length - 1;
    const padded = new Float32Array(count * this.#width);
    this.native.infer(texts, schedule, padded);
    return this.withoutPadding(padded, count);
  }

  /** [texts, size]: the mean of each text's known words. */
  averageWords(texts: TokenTexts): Float32Array {
    const { size, table } = this;
    const count = texts.offsets.length - 1;
    const means = new Float32Array(count * size);
    const sums = new Float64Array(size);
    for (let text = 0; text < count; text++) {
      const words = wordsOf(texts, text);
      sums.fill(0);
      for (const word of words) {
        for (let column = 0; column < size; column++) {
          sums[column] = (sums[column] ?? 0) + (table[word * this.#width + column] ?? 0);
        }
      }
      means.set(
        sums.map((sum) => sum / Math.max(1, words.length)),
        text * size,
      );
    }
    return means;
  }

  private rowsOf(part: Part): { readonly first: number; readonly count: number } {
    const words = this.shape.counts.length;
    if (part === "documentVectors") {
      return { first: 2 * words, count: this.shape.documents };
    }
    return { first: part === "wordVectors" ? 0 : words, count: words };
  }

  private write(part: Part, values: Float32Array): void {
    const { first, count } = this.rowsOf(part);
    for (let row = 0; row < count; row++) {
      const vector = values.subarray(row * this.size, (row + 1) * this.size);
      this.table.set(vector, (first + row) * this.#width);
    }
  }

  private withoutPadding(padded: Float32Array, rows: number): Float32Array {
    const values = new Float32Array(rows * this.size);
    for (let row = 0; row < rows; row++) {
      const start = row * this.#width;
      values.set(padded.subarray(start, start + this.size), row * this.size);
    }
    return values;
  }
}

function tokensOf({ tokens, offsets }: TokenTexts, text: number): Int32Array {
  return tokens.subarray(itemAt(offsets, text), itemAt(offsets, text + 1));
}

function wordsOf(texts: TokenTexts, text: number): Int32Array {
  const words = tokensOf(texts, text).map((token) => itemAt(texts.wordOf, token));
  return words.filter((word) => word >= 0);
}

export function hasKnownWord(texts: TokenTexts, text: number): boolean {
  return tokensOf(texts, text).some((token) => itemAt(texts.wordOf, token) >= 0);
}
