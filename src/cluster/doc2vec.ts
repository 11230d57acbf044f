import { trainDocumentVectors } from "../nlp/embedding/document-vectors.js";
import { clamp } from "../support/numbers.js";
import type { JobOptions } from "./native-job.js";
import { centred, type Points } from "./points.js";

/** A small collection needs more passes, until about so many words have been seen. */
const WORDS_TO_SEE = 2_000_000;
const LEAST_EPOCHS = 20;
const MOST_EPOCHS = 400;

/** Centred, since all of Doc2Vec's vectors share a direction that says nothing of their topics. */
export async function learnDocumentPoints(
  documents: readonly (readonly string[])[],
  { seed = 0, threads, signal }: Omit<JobOptions, "metric">,
): Promise<Points> {
  const words = documents.reduce((sum, { length }) => sum + length, 0);
  const epochs = clamp(Math.ceil(WORDS_TO_SEE / words), LEAST_EPOCHS, MOST_EPOCHS);
  const settings = { seed, threads, signal, epochs, minCount: 1 };
  const { size, values } = await trainDocumentVectors(documents, settings);
  return centred({ rows: documents.length, width: size, values });
}
