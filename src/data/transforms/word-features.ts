// Free text as columns of numbers: one for each term, or for each bucket of terms.

import * as z from "zod";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { counted, type DataLog } from "../log.js";
import { mergingOf } from "../passes.js";
import { type Column, type Table, textColumn } from "../table.js";
import {
  type SparseVector,
  type StoredTerms,
  storedTerms,
  TermCounter,
  type TermLimits,
  TermVectorizer,
  type Weighting,
  weigh,
} from "../text/terms.js";
import { openTokenizing, type TokenizingOptions, wordOptions } from "../text/tokenizing.js";
import { changeFields, TEXT_TYPES } from "./fields.js";
import { murmur3 } from "./murmur3.js";
import { columnList } from "./options.js";
import {
  type DerivedField,
  defineStatelessTransform,
  defineTransform,
  type Transform,
} from "./transform.js";

/** Each is a dense column. */
const MOST_FEATURES = 2 ** 16;

interface TextOptions {
  readonly columns: readonly string[];
  readonly tokens: TokenizingOptions;
  readonly warnIfEmpty?: boolean;
}

const textKeys = {
  columns: columnList.describe("The columns of text."),
  tokens: z
    .strictObject(wordOptions.shape)
    .prefault({})
    .describe("How text becomes terms. By default, words in lower case."),
};

const limitKeys = {
  minCount: z.int().min(1).default(1).describe("A term in fewer training rows is left out."),
  maxShare: z
    .number()
    .gt(0)
    .max(1)
    .default(1)
    .describe("A term in a larger share of the training rows is left out."),
  maxVocabulary: z
    .int()
    .min(1)
    .max(MOST_FEATURES)
    .default(2000)
    .describe("The most terms for each column. The commonest are kept."),
};

/** A step is applied batch by batch, with the very same options and state. */
function onceForEach<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new WeakMap<Key, Value>();
  return (key) => {
    const value = made.get(key) ?? make(key);
    made.set(key, value);
    return value;
  };
}

const tokenizingOf = onceForEach(openTokenizing);

function tokensIn(table: Table, column: string, { tokens }: TextOptions): string[][] {
  const { split } = tokenizingOf(tokens);
  return textColumn(table, column).map((text) => split(text ?? ""));
}

function featureFields({ name, sources }: DerivedField, terms: readonly string[]): DerivedField[] {
  return terms.map((term) => {
    return { name: `${name}[${term}]`, type: "double", sources, keepsScale: true };
  });
}

function asColumns(
  column: string,
  terms: readonly string[],
  vectors: readonly SparseVector[],
  log: DataLog | undefined,
): [string, Column][] {
  const rows = vectors.length;
  const matrix = new Float64Array(terms.length * rows);
  for (const [row, { indices, values }] of vectors.entries()) {
    for (const [place, index] of indices.entries()) {
      matrix[index * rows + row] = itemAt(values, place);
    }
  }
  const empty = vectors.filter(({ indices }) => indices.length === 0).length;
  log?.tally("empty-document", column, empty, (count) => {
    return `column ${quote(column)} has no known word in ${counted(count, "row")}, read as all zeros`;
  });
  return terms.map((term, index) => {
    return [`${column}[${term}]`, matrix.subarray(index * rows, (index + 1) * rows)];
  });
}

function requireTerms(found: StoredTerms, column: string): StoredTerms {
  if (found.terms.length === 0) {
    throw new ConfigError({
      code: "empty-vocabulary",
      path: [],
      message: `no term of ${quote(column)} is left in the training rows`,
      hint: "Lower minCount, raise maxShare, or check the column and the options under tokens.",
    });
  }
  return found;
}

type TermTransform<Options> = Transform<Options, StoredTerms[]>;

/** What the steps with a vocabulary share. Their state has an entry for each column. */
function withVocabulary<Options extends TextOptions & TermLimits>(
  weightingOf: (options: Options) => Weighting,
): Pick<TermTransform<Options>, "accepts" | "columns" | "learn" | "schema" | "apply"> {
  const vectorizerOf = onceForEach((options: Options) =>
    onceForEach((terms: StoredTerms) => new TermVectorizer(terms, weightingOf(options))),
  );
  return {
    accepts: TEXT_TYPES,
    columns: ({ columns }) => columns,

    learn(_fields, options) {
      const counters = options.columns.map((column) => ({ column, counter: new TermCounter() }));
      return {
        ...mergingOf(counters.map(({ counter }) => counter)),
        add(table) {
          for (const { column, counter } of counters) {
            for (const tokens of tokensIn(table, column, options)) {
              counter.add(tokens);
            }
          }
        },
        finish: () =>
          counters.map(({ column, counter }) => requireTerms(counter.finish(options), column)),
      };
    },

    schema: (fields, { columns }, state) =>
      changeFields(fields, columns, (field) => {
        const terms = itemAt(state, columns.indexOf(field.name)).terms.map(([term]) => term);
        return featureFields(field, terms);
      }),

    *apply(table, options, state, { log }) {
      const warnings = options.warnIfEmpty === false ? undefined : log;
      for (const [index, column] of options.columns.entries()) {
        const vectorizer = vectorizerOf(options)(itemAt(state, index));
        const vectors = tokensIn(table, column, options).map((one) => vectorizer.vectorOf(one));
        yield* asColumns(column, vectorizer.terms, vectors, warnings);
      }
    },
  };
}

const bagOptions = z.strictObject({
  ...textKeys,
  ...limitKeys,
  binary: z.boolean().default(false).describe("Gives 1 for a term that is there, however often."),
  warnIfEmpty: z.boolean().default(true).describe("Warns of cells that have no known term."),
});

export const bagOfWords = defineTransform({
  name: "bagOfWords",
  description: "Replaces text with the count of each term that the training rows hold.",
  options: bagOptions,
  state: () => z.array(storedTerms),
  ...withVocabulary<z.output<typeof bagOptions>>(({ binary }) => ({ binary })),
});

const tfIdfOptions = z.strictObject({
  ...textKeys,
  ...limitKeys,
  sublinear: z.boolean().default(false).describe("Takes 1 + ln n in place of a count n."),
});

export const tfIdf = defineTransform({
  name: "tfIdf",
  description:
    "Replaces text with each term's count, weighted by its rarity in the training rows. " +
    "A row's weights have length 1.",
  options: tfIdfOptions,
  state: () => z.array(storedTerms),
  ...withVocabulary<z.output<typeof tfIdfOptions>>(({ sublinear }) => {
    return { sublinear, idf: true, unitLength: true };
  }),
});

export const hashWords = defineStatelessTransform({
  name: "hashWords",
  description:
    "Replaces text with the counts of its terms in buckets chosen by MurmurHash3, scaled to " +
    "length 1. It learns nothing, so no term is unseen.",
  options: () =>
    z.strictObject({
      ...textKeys,
      buckets: z.int().min(2).max(MOST_FEATURES).default(1024).describe("The number of columns."),
    }),
  accepts: TEXT_TYPES,

  columns: ({ columns }) => columns,
  schema: (fields, { columns, buckets }) =>
    changeFields(fields, columns, (field) => featureFields(field, range(buckets).map(String))),

  *apply(table, options, _state, { log }) {
    const { columns, buckets } = options;
    const vectorOf = (tokens: readonly string[]): SparseVector => {
      const counts = new Map<number, number>();
      for (const token of tokens) {
        const bucket = Math.abs(murmur3(token)) % buckets;
        counts.set(bucket, (counts.get(bucket) ?? 0) + 1);
      }
      return weigh(counts, { unitLength: true });
    };
    for (const column of columns) {
      const vectors = tokensIn(table, column, options).map(vectorOf);
      yield* asColumns(column, range(buckets).map(String), vectors, log);
    }
  },
});
