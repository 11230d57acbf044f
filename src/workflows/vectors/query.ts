import { type Neighbour, nearestWords, wordSimilarity } from "../../nlp/neighbours.js";
import type { Warning } from "../../support/errors.js";
import { openSource, requireCount, type VectorsRequest } from "./source.js";

interface NearestRequest extends VectorsRequest {
  readonly positive: readonly string[];
  readonly negative: readonly string[];
  readonly top?: number | undefined;
}

export interface NearestResult {
  readonly positive: readonly string[];
  readonly negative: readonly string[];
  readonly nearest: readonly Neighbour[];
  readonly warnings: readonly Warning[];
}

export interface SimilarityResult {
  readonly words: readonly [string, string];
  readonly similarity: number;
  readonly warnings: readonly Warning[];
}

export async function findNearest(request: NearestRequest): Promise<NearestResult> {
  const { positive, negative, top } = request;
  requireCount("top", top);
  const { vectors, warnings } = await openSource(request);
  return { positive, negative, nearest: nearestWords(vectors, request), warnings };
}

export async function compareWords(
  request: VectorsRequest,
  words: readonly [string, string],
): Promise<SimilarityResult> {
  const { vectors, warnings } = await openSource(request);
  return { words, similarity: wordSimilarity(vectors, ...words), warnings };
}
