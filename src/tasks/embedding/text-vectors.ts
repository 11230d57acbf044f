// From batches of text to one vector for each text.

import { setImmediate } from "node:timers/promises";
import * as z from "zod";
import { counted, type DataLog } from "../../data/log.js";
import { FIRST_TOKEN } from "../../data/text/vocabulary.js";
import type { TokenTexts } from "../../engine/embedding-types.js";
import { damagedModel, parseStored } from "../../model/damage.js";
import { CONFIG_ENTRY, type SavedModel } from "../../model/zip.js";
import { Embedding, hasKnownWord } from "../../nlp/embedding/embedding.js";
import {
  documentEmbeddingOptions,
  type EmbeddingOptions,
  embeddingTrainingOptions,
  hasDocuments,
  settleEmbedding,
  wordEmbeddingOptions,
} from "../../nlp/embedding/options.js";
import { itemAt, range } from "../../support/lists.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import type { ModelOutline } from "../model.js";
import type { EngineSettings } from "../task.js";
import { TOKENS } from "../text/codec.js";
import { openPipeline } from "../text/pipeline.js";
import type { StoredTextPipeline } from "../text/stored.js";

const TEXTS_AT_ONCE = 64;

const storedConfig = z.object({
  seed: z.int().nonnegative(),
  embedding: z.union([wordEmbeddingOptions, documentEmbeddingOptions]),
  training: embeddingTrainingOptions,
});

interface Recipe {
  readonly options: EmbeddingOptions;
  readonly seed: number;
  readonly learningRate: number;
}

/** The word behind each of the vocabulary's indices. The reserved ones stand for none. */
export function wordsOfIndices({ vocabulary }: StoredTextPipeline): Int32Array {
  return new Int32Array(FIRST_TOKEN + vocabulary.length).map((_, index) => index - FIRST_TOKEN);
}

export function textsOfBatch({ inputs, offsets }: ExampleBatch, wordOf: Int32Array): TokenTexts {
  const tokens = new Int32Array(inputs[TOKENS] ?? []);
  return { tokens, offsets: offsets ?? new Int32Array(1), wordOf };
}

export function unlabelledOutline({ outline }: FittedPipeline): ModelOutline {
  return { target: [], ...outline, classes: null, positiveClass: null };
}

export function warnOfUnknownTexts(texts: TokenTexts, log: DataLog): void {
  const unknown = range(texts.offsets.length - 1).filter((text) => !hasKnownWord(texts, text));
  log.tally("no-known-word", "", unknown.length, (count) => {
    return `gave a zero vector to ${counted(count, "document")} with no known word`;
  });
}

export class TextVectors {
  readonly size: number;
  readonly #wordOf: Int32Array;

  constructor(
    private readonly embedding: Embedding,
    pipeline: StoredTextPipeline,
    private readonly recipe: Recipe,
  ) {
    this.size = embedding.size;
    this.#wordOf = wordsOfIndices(pipeline);
  }

  /** [examples, size]. */
  of(batch: ExampleBatch, log: DataLog): Float32Array {
    const texts = textsOfBatch(batch, this.#wordOf);
    warnOfUnknownTexts(texts, log);
    return this.ofTexts(texts);
  }

  /** The same a few texts at a time, so that an interrupt is heard. */
  async ofMany(texts: TokenTexts, signal: AbortSignal | undefined): Promise<Float32Array> {
    const count = texts.offsets.length - 1;
    const values = new Float32Array(count * this.size);
    for (let first = 0; first < count; first += TEXTS_AT_ONCE) {
      const bounds = texts.offsets.subarray(first, first + TEXTS_AT_ONCE + 1);
      const start = itemAt(bounds, 0);
      const tokens = texts.tokens.subarray(start, bounds.at(-1));
      const offsets = bounds.map((offset) => offset - start);
      values.set(this.ofTexts({ ...texts, tokens, offsets }), first * this.size);
      await setImmediate();
      signal?.throwIfAborted();
    }
    return values;
  }

  private ofTexts(texts: TokenTexts): Float32Array {
    const { options, seed, learningRate } = this.recipe;
    return hasDocuments(options)
      ? this.embedding.infer(texts, { seed, learningRate, epochs: options.inferenceEpochs })
      : this.embedding.averageWords(texts);
  }
}

export async function openTextVectors(
  saved: SavedModel,
  { threads }: EngineSettings,
): Promise<{ readonly pipeline: FittedPipeline; readonly vectors: TextVectors }> {
  const { file } = saved;
  const pipeline = await openPipeline(saved.pipeline, file);
  const config = parseStored(storedConfig, saved.config, { file, entry: CONFIG_ENTRY });
  const options = settleEmbedding(config.embedding);
  const counts = pipeline.stored.vocabulary.map(([, count]) => count);
  const shape = { options, counts, documents: 0 };
  const embedding = counts.length > 1 ? new Embedding(shape, threads) : undefined;
  if (!embedding?.adopt(saved.weights)) {
    throw damagedModel(file, "its vectors do not fit its vocabulary");
  }
  const recipe = { options, seed: config.seed, learningRate: config.training.learningRate };
  return { pipeline, vectors: new TextVectors(embedding, pipeline.stored, recipe) };
}
