import * as z from "zod";
import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { byCodeUnit } from "../categories.js";
import { counted, type DataLog } from "../log.js";

/** The index of every token that the vocabulary lacks. */
export const UNKNOWN = 0;
/** The index that ends a text, and that stands before the first token in a language model. */
export const BOUNDARY = 1;
const RESERVED_LABELS = ["<unknown>", "<boundary>"];
export const FIRST_TOKEN = RESERVED_LABELS.length;

export const vocabularyOptions = z.object({
  minCount: z
    .int()
    .min(1)
    .default(1)
    .describe("A token that the training text holds less often counts as unknown."),
  maxVocabulary: z
    .int()
    .min(1)
    .optional()
    .describe("The most tokens to know. The commonest are kept."),
});

/** Each token with its count in the training text, the commonest first. */
export const storedVocabulary = z.array(z.tuple([z.string(), z.int().nonnegative()])).min(1);

type StoredVocabulary = z.infer<typeof storedVocabulary>;

export function fitVocabulary(
  texts: Iterable<readonly string[]>,
  options: z.output<typeof vocabularyOptions>,
): StoredVocabulary {
  const counts = new Map<string, number>();
  for (const tokens of texts) {
    for (const token of tokens) {
      counts.set(token, (counts.get(token) ?? 0) + 1);
    }
  }
  return keepCommonest(counts, options);
}

export function keepCommonest(
  counts: ReadonlyMap<string, number>,
  { minCount, maxVocabulary }: z.output<typeof vocabularyOptions>,
): StoredVocabulary {
  return [...counts]
    .filter(([, count]) => count >= minCount)
    .sort(([left, ofLeft], [right, ofRight]) => ofRight - ofLeft || byCodeUnit(left, right))
    .slice(0, maxVocabulary);
}

export interface VocabularyEntry {
  readonly index: number;
  readonly kind: "unknown" | "boundary" | "token";
  readonly token: string | null;
  readonly count: number | null;
}

export class Vocabulary {
  /** By index, the reserved ones included. */
  readonly labels: readonly string[];
  readonly #indices: ReadonlyMap<string, number>;

  /** `noun` is what messages call one token. */
  constructor(
    private readonly stored: StoredVocabulary,
    private readonly noun: string,
  ) {
    const tokens = stored.map(([token]) => token);
    this.labels = [...RESERVED_LABELS, ...tokens];
    this.#indices = new Map(tokens.map((token, place) => [token, FIRST_TOKEN + place]));
  }

  get size(): number {
    return this.labels.length;
  }

  /** Counts the unknown tokens in the log. */
  indicesOf(tokens: readonly string[], log: DataLog): number[] {
    const indices = tokens.map((token) => this.#indices.get(token) ?? UNKNOWN);
    const unknown = tokens.filter((_, place) => indices[place] === UNKNOWN);
    log.tally("unknown-token", "", unknown.length, (count) => {
      const example = quote(itemAt(unknown, 0));
      return `read ${counted(count, this.noun)} outside the vocabulary, such as ${example}, as unknown`;
    });
    return indices;
  }

  entries(): VocabularyEntry[] {
    const tokens = this.stored.map(([token, count], place): VocabularyEntry => {
      return { index: FIRST_TOKEN + place, kind: "token", token, count };
    });
    return [
      { index: UNKNOWN, kind: "unknown", token: null, count: null },
      { index: BOUNDARY, kind: "boundary", token: null, count: null },
      ...tokens,
    ];
  }
}
