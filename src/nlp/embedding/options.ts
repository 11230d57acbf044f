import * as z from "zod";
import { ConfigError } from "../../support/errors.js";
import { runOptions } from "../../training/run-options.js";

const DEFAULT_WINDOW = 5;
const DEFAULT_NEGATIVE = 5;

const sharedOptions = z.object({
  size: z.int().min(1).max(10_000).default(100).describe("The length of a vector."),
  window: z
    .int()
    .min(1)
    .max(100)
    .optional()
    .describe(`The most words on each side that count as context. Default ${DEFAULT_WINDOW}.`),
  negative: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe(`The noise words that each word is told from. Default ${DEFAULT_NEGATIVE}.`),
  hierarchicalSoftmax: z
    .boolean()
    .default(false)
    .describe("Predicts a word by its path in a Huffman tree, in place of negative sampling."),
  sample: z
    .number()
    .min(0)
    .max(1)
    .default(0.001)
    .describe("Words with well over this share of the text are thinned out. 0 keeps all."),
});

export const wordEmbeddingOptions = z.strictObject({
  algorithm: z
    .enum(["skipGram", "cbow"])
    .default("skipGram")
    .describe("Whether each neighbour predicts a word, or their mean does."),
  ...sharedOptions.shape,
});

export const documentEmbeddingOptions = z.strictObject({
  algorithm: z
    .enum(["dbow", "dbowWithWords", "dm"])
    .default("dbow")
    .describe("For word2vec: `skipGram` (default) or `cbow`. For doc2vec: one of these."),
  ...sharedOptions.shape,
  inferenceEpochs: z
    .int()
    .min(1)
    .max(10_000)
    .default(20)
    .describe("For doc2vec: the passes over a new document that find its vector."),
});

export type DocumentEmbeddingOptions = z.output<typeof documentEmbeddingOptions>;
export type EmbeddingOptions = z.output<typeof wordEmbeddingOptions> | DocumentEmbeddingOptions;

export const embeddingTrainingOptions = z.strictObject({
  epochs: z
    .int()
    .min(1)
    .optional()
    .describe("The passes over the data. Default 5 for word2vec, and 20 for doc2vec."),
  learningRate: z
    .number()
    .positive()
    .default(0.025)
    .describe("For word2vec and doc2vec: the first step's size. It falls evenly to zero."),
  timeLimit: runOptions.shape.timeLimit,
  checkpoint: runOptions.shape.checkpoint,
});

export type EmbeddingTraining = z.output<typeof embeddingTrainingOptions> & {
  readonly epochs: number;
};

export function hasDocuments(options: EmbeddingOptions): options is DocumentEmbeddingOptions {
  return "inferenceEpochs" in options;
}

export function withDefaultEpochs(
  training: z.output<typeof embeddingTrainingOptions>,
  options: EmbeddingOptions,
): EmbeddingTraining {
  return { ...training, epochs: training.epochs ?? (hasDocuments(options) ? 20 : 5) };
}

/** Gives `window` and `negative` their defaults where they apply, and refuses them elsewhere. */
export function settleEmbedding<Options extends EmbeddingOptions>(options: Options): Options {
  const settle = (key: "window" | "negative", usual: number, idle: string | false): object => {
    if (idle && options[key] !== undefined) {
      throw new ConfigError({
        code: "dead-key",
        path: ["embedding", key],
        message: `embedding.${key} has no effect, because ${idle}`,
        hint: "Remove it.",
      });
    }
    return idle ? {} : { [key]: options[key] ?? usual };
  };
  const { algorithm, hierarchicalSoftmax } = options;
  return {
    ...options,
    ...settle("window", DEFAULT_WINDOW, algorithm === "dbow" && "dbow reads no neighbours"),
    ...settle("negative", DEFAULT_NEGATIVE, hierarchicalSoftmax && "no noise words are drawn"),
  };
}
