// What the plans of Word2Vec and Doc2Vec share.

import type { TokenTexts } from "../../engine/embedding-types.js";
import { damagedModel } from "../../model/damage.js";
import { Embedding, tableBytes, wordPartsOf } from "../../nlp/embedding/embedding.js";
import {
  type EmbeddingOptions,
  type EmbeddingTraining,
  hasDocuments,
} from "../../nlp/embedding/options.js";
import { trainEmbedding } from "../../nlp/embedding/run.js";
import { ConfigError, UserError } from "../../support/errors.js";
import type { RunRecord, RunSettings } from "../../training/request.js";
import type { TrainingData } from "../kinds/kind.js";
import type { Plan, PlanContext } from "../plan.js";
import type { StoredTextPipeline } from "../text/stored.js";

export interface Setup {
  readonly pipeline: StoredTextPipeline;
  readonly texts: TokenTexts;
  readonly options: EmbeddingOptions;
  readonly training: EmbeddingTraining;
  readonly context: PlanContext;
}

type SharedPlan = Pick<
  Plan,
  "inferredBecause" | "layers" | "config" | "storedConfig" | "estimateMemory" | "firstStep"
>;

export function planEmbedding(
  setup: Setup,
  resolved: ReturnType<TrainingData["resolveConfig"]>,
): SharedPlan {
  const { pipeline, texts, options, training } = setup;
  refuseTooFewWords(setup);
  const learning = { embedding: options, training };
  const parameters = pipeline.vocabulary.length * options.size;
  return {
    inferredBecause: null,
    layers: wordPartsOf(options).map((name) => {
      return { name, type: "vectors", outputShape: ["batch", options.size], parameters };
    }),
    config: { ...resolved.config, ...learning },
    storedConfig: { ...resolved.storedConfig, ...learning },
    estimateMemory(): ReturnType<Plan["estimateMemory"]> {
      const dataBytes = texts.tokens.byteLength + texts.offsets.byteLength;
      const parameterBytes = tableBytes(shapeOf(setup));
      // A checkpoint, and then the zip, each copy the vectors.
      const workingBytes = 2 * parameterBytes;
      const totalBytes = dataBytes + parameterBytes + workingBytes;
      return { dataBytes, parameterBytes, workingBytes, totalBytes };
    },
    async firstStep(): Promise<never> {
      throw new UserError({
        code: "wrong-task",
        message: "word2vec and doc2vec train no network, so there are no ops to time",
        hint: "`lathe train` reports their speed.",
      });
    },
  };
}

function refuseTooFewWords({ pipeline, texts }: Setup): void {
  if (texts.tokens.length === 0 || pipeline.vocabulary.length < 2) {
    const isBlank = texts.tokens.length === 0;
    throw new ConfigError({
      code: "empty-vocabulary",
      path: isBlank ? ["data", "path"] : ["text", "minCount"],
      message: isBlank ? "the training text has no tokens" : "the vocabulary has under two words",
      hint: isBlank ? "Check the data, and text.tokenizer." : "Lower text.minCount, or add text.",
    });
  }
}

function shapeOf({ pipeline, texts, options }: Setup): Parameters<typeof tableBytes>[0] {
  const counts = pipeline.vocabulary.map(([, count]) => count);
  return { options, counts, documents: hasDocuments(options) ? texts.offsets.length - 1 : 0 };
}

export async function learnVectors(
  setup: Setup,
  settings: RunSettings,
): Promise<{ readonly embedding: Embedding; readonly record: RunRecord }> {
  const { texts, training } = setup;
  const { seed, base } = setup.context;
  const embedding = new Embedding(shapeOf(setup), settings.threads);
  embedding.initialize(seed);
  if (base !== undefined && !embedding.adopt(base.weights)) {
    throw damagedModel(base.file, "its vectors do not fit its vocabulary");
  }
  const record = await trainEmbedding({ ...settings, embedding, texts, training, seed });
  return { embedding, record };
}
