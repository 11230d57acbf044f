// Documents as sparse vectors of their terms' counts or TF-IDF weights, as scikit-learn defines them.

import * as z from "zod";
import { byCodeUnit } from "../categories.js";

/** Only the values that are not zero, by rising index. */
export interface SparseVector {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export interface TermLimits {
  /** A term in fewer documents is left out. */
  readonly minCount?: number | undefined;
  /** A term in a larger share of the documents is left out. */
  readonly maxShare?: number | undefined;
  /** Of the rest, so many of the commonest are kept. */
  readonly maxVocabulary?: number | undefined;
}

export interface Weighting {
  /** A term that is there counts once. */
  readonly binary?: boolean | undefined;
  /** A count n becomes 1 + ln n. */
  readonly sublinear?: boolean | undefined;
  /** Multiplies by ln((1 + documents) / (1 + documents with the term)) + 1. */
  readonly idf?: boolean | undefined;
  /** Scales each vector to length 1. */
  readonly unitLength?: boolean | undefined;
}

export const storedTerms = z.strictObject({
  documents: z.int().min(0),
  /** Each with the number of documents that hold it. */
  terms: z.array(z.tuple([z.string(), z.int().positive()])),
});

export type StoredTerms = z.infer<typeof storedTerms>;

interface SavedTermCounts {
  readonly documents: number;
  readonly counts: readonly (readonly [term: string, total: number, documents: number])[];
}

export class TermCounter {
  readonly #counts = new Map<string, { total: number; documents: number; last: number }>();
  #documents = 0;

  add(tokens: readonly string[]): void {
    const document = ++this.#documents;
    for (const token of tokens) {
      const count = this.#counts.get(token);
      if (count === undefined) {
        this.#counts.set(token, { total: 1, documents: 1, last: document });
      } else {
        count.total += 1;
        count.documents += Number(count.last !== document);
        count.last = document;
      }
    }
  }

  save(): SavedTermCounts {
    const counts = Array.from(this.#counts, ([term, { total, documents }]) => {
      return [term, total, documents] as const;
    });
    return { documents: this.#documents, counts };
  }

  merge(saved: SavedTermCounts): void {
    this.#documents += saved.documents;
    for (const [term, total, documents] of saved.counts) {
      const count = this.#counts.get(term) ?? { total: 0, documents: 0, last: 0 };
      count.total += total;
      count.documents += documents;
      this.#counts.set(term, count);
    }
  }

  /** The terms in the order of their spelling, which also settles ties. */
  finish({ minCount = 1, maxShare = 1, maxVocabulary }: TermLimits): StoredTerms {
    const most = maxShare * this.#documents;
    const terms = [...this.#counts]
      .filter(([, { documents }]) => documents >= minCount && documents <= most)
      .sort(([left, one], [right, other]) => other.total - one.total || byCodeUnit(left, right))
      .slice(0, maxVocabulary)
      .sort(([left], [right]) => byCodeUnit(left, right))
      .map(([term, { documents }]): [string, number] => [term, documents]);
    return { documents: this.#documents, terms };
  }
}

export class TermVectorizer {
  /** By index. */
  readonly terms: readonly string[];
  readonly #indices: ReadonlyMap<string, number>;
  readonly #rarities: readonly number[] | undefined;

  constructor(
    { documents, terms }: StoredTerms,
    private readonly weighting: Weighting,
  ) {
    this.terms = terms.map(([term]) => term);
    this.#indices = new Map(this.terms.map((term, index) => [term, index]));
    this.#rarities = weighting.idf
      ? terms.map(([, holders]) => Math.log((1 + documents) / (1 + holders)) + 1)
      : undefined;
  }

  /** A document with no known term is the zero vector, which has no indices. */
  vectorOf(tokens: readonly string[]): SparseVector {
    const counts = new Map<number, number>();
    for (const token of tokens) {
      const index = this.#indices.get(token);
      if (index !== undefined) {
        counts.set(index, (counts.get(index) ?? 0) + 1);
      }
    }
    return weigh(counts, this.weighting, this.#rarities);
  }
}

/** `counts` and `rarities` are by index. */
export function weigh(
  counts: ReadonlyMap<number, number>,
  { binary, sublinear, unitLength }: Weighting,
  rarities?: readonly number[],
): SparseVector {
  const indices = Int32Array.from(counts.keys()).sort();
  const values = new Float64Array(indices.length);
  let squares = 0;
  for (const [place, index] of indices.entries()) {
    const count = binary ? 1 : (counts.get(index) ?? 0);
    const value = (sublinear ? 1 + Math.log(count) : count) * (rarities?.[index] ?? 1);
    values[place] = value;
    squares += value * value;
  }
  const length = Math.sqrt(squares);
  return { indices, values: unitLength ? values.map((value) => value / length) : values };
}

/** Learns the terms of tokenised documents. Its vectors have length 1, or are zero. */
export function fitTfIdf(
  documents: Iterable<readonly string[]>,
  options: TermLimits & Pick<Weighting, "sublinear"> = {},
): TermVectorizer {
  const counter = new TermCounter();
  for (const tokens of documents) {
    counter.add(tokens);
  }
  return new TermVectorizer(counter.finish(options), { ...options, idf: true, unitLength: true });
}
