import type * as z from "zod";
import { tokenizers } from "../../data/text/tokenizers.js";
import {
  documentEmbeddingOptions,
  embeddingTrainingOptions,
  wordEmbeddingOptions,
} from "../../nlp/embedding/options.js";
import { ConfigError } from "../../support/errors.js";
import { trainingOptions } from "../../training/options.js";
import { type TextDataOptions, textDataOptions } from "../text/options.js";

const textKeys = textDataOptions.shape.text;

const sharedOptions = textDataOptions.omit({ network: true }).extend({
  text: textKeys
    .unwrap()
    .extend({
      tokenizer: tokenizers
        .choice()
        .prefault("words")
        .describe(
          "How text is cut into tokens. Unless the task is word2vec or doc2vec: characters.",
        ),
    })
    .prefault({})
    .describe(textKeys.description ?? ""),
  training: embeddingTrainingOptions.prefault({}).describe("How the weights are learned."),
});

const EMBEDDING = "For word2vec and doc2vec: how the vectors are learned.";

export const word2vecOptions = sharedOptions
  .omit({ target: true })
  .extend({ embedding: wordEmbeddingOptions.prefault({}).describe(EMBEDDING) });

export const doc2vecOptions = sharedOptions.extend({
  embedding: documentEmbeddingOptions.prefault({}).describe(EMBEDDING),
});

export type Word2VecOptions = z.output<typeof word2vecOptions>;
export type Doc2VecOptions = z.output<typeof doc2vecOptions> & { readonly positiveClass?: string };

/** What the loader of text takes. There is no early stopping, so nothing is held out unasked. */
export function asTextData(options: Word2VecOptions | Doc2VecOptions): TextDataOptions {
  const { embedding: _embedding, data, ...others } = options;
  if (data.weights !== undefined) {
    throw idleKey("data.weights", "every word counts alike", "Remove it.");
  }
  const split = { ...data.split, validation: data.split.validation ?? 0 };
  return { ...others, data: { ...data, split }, training: trainingOptions.parse({}) };
}

export function refuseHeldOut({ split, test }: TextDataOptions["data"]): void {
  const keys = {
    "data.test": test,
    "data.split.test": split.test,
    "data.split.validation": split.validation,
  };
  const [key] = Object.entries(keys).find(([, value]) => value) ?? [];
  if (key !== undefined) {
    throw idleKey(key, "vectors without labels have no metric", "Remove it.");
  }
}

export function idleKey(key: string, reason: string, hint: string): ConfigError {
  const message = `${key} has no effect, because ${reason}`;
  return new ConfigError({ code: "dead-key", path: key.split("."), message, hint });
}
