import { keepCommonest } from "../../data/text/vocabulary.js";
import { UserError } from "../../support/errors.js";
import type { RunSettings } from "../../training/request.js";
import { Embedding } from "./embedding.js";
import {
  documentEmbeddingOptions,
  embeddingTrainingOptions,
  settleEmbedding,
  withDefaultEpochs,
} from "./options.js";
import { trainEmbedding } from "./run.js";
import { TokenSpool } from "./token-spool.js";

interface DocumentVectorSettings extends Pick<RunSettings, "threads" | "signal" | "onProgress"> {
  readonly seed: number;
  readonly size?: number | undefined;
  readonly epochs?: number | undefined;
  readonly minCount?: number | undefined;
}

/** Trains PV-DBOW. `values` is [documents, size], and zero for one with no known word. */
export async function trainDocumentVectors(
  documents: readonly (readonly string[])[],
  { size, epochs, minCount = 2, ...settings }: DocumentVectorSettings,
): Promise<{ readonly size: number; readonly values: Float32Array }> {
  const spool = new TokenSpool();
  spool.add(documents);
  const vocabulary = keepCommonest(spool.counts(), { minCount });
  if (vocabulary.length < 2) {
    throw new UserError({
      code: "empty-vocabulary",
      message: `fewer than two words occur ${minCount} times in the documents`,
      hint: "Give more text, or lower the minimum count.",
    });
  }
  const options = settleEmbedding(documentEmbeddingOptions.parse({ size }));
  const counts = vocabulary.map(([, count]) => count);
  const shape = { options, counts, documents: documents.length };
  const embedding = new Embedding(shape, settings.threads);
  embedding.initialize(settings.seed);
  const texts = spool.finish(vocabulary.map(([word]) => word));
  const training = withDefaultEpochs(embeddingTrainingOptions.parse({ epochs }), options);
  await trainEmbedding({ ...settings, embedding, texts, training });
  return { size: options.size, values: embedding.read("documentVectors") };
}
