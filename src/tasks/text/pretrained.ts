// Word vectors from elsewhere, for a network's embeddings to start from.

import { createHash } from "node:crypto";
import * as z from "zod";
import type { DataLog } from "../../data/log.js";
import { FIRST_TOKEN } from "../../data/text/vocabulary.js";
import type { WordVectors } from "../../nlp/word-vectors.js";
import type { GivenVectors } from "../../nn/layer.js";
import { ConfigError, quote } from "../../support/errors.js";
import type { PlanContext } from "../plan.js";
import type { Corpus, CorpusRequest } from "./corpus.js";
import type { StoredTextPipeline } from "./stored.js";

const KEY = "wordVectors";

export const pretrainedOptions = z.strictObject({
  path: z.string().describe("A vector file, or a model zip that holds word vectors."),
  extraWords: z
    .int()
    .nonnegative()
    .default(0)
    .describe("So many of its first words join the vocabulary, for the sake of later text."),
});

interface Start extends Pick<Corpus, "fingerprint"> {
  /** With the extra words in its vocabulary. */
  readonly stored: StoredTextPipeline;
  readonly vectors: GivenVectors | undefined;
}

/** What `wordVectors`, if it is given, changes in the pipeline and in the account of the data. */
export async function withVectors(
  stored: StoredTextPipeline,
  { fingerprint, resolveConfig }: Corpus,
  { options, context, log }: CorpusRequest,
): Promise<Start & Pick<Corpus, "resolveConfig">> {
  const { wordVectors, network } = options;
  if (wordVectors === undefined || context.base !== undefined) {
    if (wordVectors !== undefined) {
      const message = `${KEY} is not read, because the model's own embeddings go on`;
      log.warn({ code: "vectors-not-read", message });
    }
    const vectors = stored.vectorSize === undefined ? undefined : { size: stored.vectorSize };
    return { stored, vectors, fingerprint, resolveConfig };
  }
  if (network?.layers.every((layer) => !("embedding" in layer))) {
    throw new ConfigError({
      code: "dead-key",
      path: [KEY],
      message: `${KEY} has no effect, because the network has no embedding`,
      hint: "Start network.layers with `embedding: {}`.",
    });
  }
  const start = await loadPretrained(wordVectors, stored, context, log);
  return {
    ...start,
    fingerprint: createHash("sha256").update(fingerprint).update(start.fingerprint).digest("hex"),
    resolveConfig(taskOptions): ReturnType<Corpus["resolveConfig"]> {
      const { config, storedConfig } = resolveConfig(taskOptions);
      // A zip holds no paths.
      return { config: { ...config, wordVectors }, storedConfig };
    },
  };
}

async function loadPretrained(
  { extraWords }: z.output<typeof pretrainedOptions>,
  fitted: StoredTextPipeline,
  context: PlanContext,
  log: DataLog,
): Promise<Start> {
  const { openVectors } = await import("../../nlp/vector-files/open.js");
  const file = context.filePath([KEY, "path"]);
  const fold = (word: string): string => (fitted.tokenizing.lowercase ? word.toLowerCase() : word);
  const counts = new Map(fitted.vocabulary);
  // Only these are held in memory, however large the file is.
  const keep = (word: string, place: number): boolean =>
    place < extraWords || counts.has(fold(word));
  const { vectors, warnings } = await openVectors(file, { keep, signal: context.signal });
  for (const warning of warnings) {
    log.warn(warning);
  }

  const rows = rowsByToken(vectors, fold);
  const missing = [...counts.keys()].filter((token) => !rows.has(token));
  if (missing.length === counts.size) {
    throw new ConfigError({
      code: "no-wanted-vectors",
      path: [KEY, "path"],
      message: "the file has a vector for none of the text's tokens",
      hint: "Check that it is the right file, and that text.tokenizer gives words.",
    });
  }
  log.tally("no-vector", "", missing.length, (count) => {
    const example = quote(missing[0] ?? "");
    return `${count} of ${counts.size} tokens, such as ${example}, have no vector in ${quote(file)} and start at random`;
  });

  const extra = [...rows.keys()].filter((token) => !counts.has(token));
  const vocabulary = [...counts, ...extra.map((token): [string, number] => [token, 0])];
  const { size, values } = vectors;
  const fill = (table: Float32Array): void => {
    for (const [place, [token]] of vocabulary.entries()) {
      table.set(rows.get(token) ?? [], (FIRST_TOKEN + place) * size);
    }
  };
  return {
    stored: { ...fitted, vocabulary, vectorSize: size },
    vectors: { size, fill },
    fingerprint: createHash("sha256").update(vectors.words.join()).update(values).digest("hex"),
  };
}

/** A word spelt as the token is comes before any that only folds to it, and then the first does. */
function rowsByToken(
  vectors: WordVectors,
  fold: (word: string) => string,
): Map<string, Float32Array> {
  const rows = new Map<string, Float32Array>();
  for (const [index, word] of vectors.words.entries()) {
    const token = fold(word);
    if (token === word || !rows.has(token)) {
      rows.set(token, vectors.row(index));
    }
  }
  return rows;
}
