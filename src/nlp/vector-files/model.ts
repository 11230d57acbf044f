import * as z from "zod";
import { FIRST_TOKEN, storedVocabulary } from "../../data/text/vocabulary.js";
import type { SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import { WordVectors } from "../word-vectors.js";

/** The weight, [words, size], that holds a vector for each word of the pipeline's `vocabulary`. */
const WORD_VECTORS = "wordVectors";

const pipelineWithWords = z.object({ vocabulary: storedVocabulary });

/** The word vectors that a model learned, or the first embedding of a network that reads text. */
export function vectorsOfModel({ pipeline, weights, layers, file }: SavedModel): WordVectors {
  const vocabulary = pipelineWithWords.safeParse(pipeline).data?.vocabulary ?? [];
  const embedding = layers.find(({ type }) => type === "embedding");
  const table = weights.get(WORD_VECTORS) ?? weights.get(`${embedding?.name}.weight`);
  const reservedRows = weights.has(WORD_VECTORS) ? 0 : FIRST_TOKEN;
  const [rows, size = 0] = table?.shape ?? [];
  if (table === undefined || vocabulary.length === 0 || rows !== vocabulary.length + reservedRows) {
    throw new UserError({
      code: "no-vectors",
      at: { file },
      message: "this model holds no word vectors",
      hint: "Give a model of word vectors, or a text model with an embedding layer.",
    });
  }
  return new WordVectors({
    words: vocabulary.map(([word]) => word),
    counts: vocabulary.map(([, count]) => count),
    values: table.data.subarray(reservedRows * size),
  });
}
