import { type AnalogyScores, scoreAnalogies } from "../../nlp/scoring/analogies.js";
import { type PairScores, scorePairs } from "../../nlp/scoring/pairs.js";
import { lookupIn, readAnalogies, readRatedPairs } from "../../nlp/scoring/questions.js";
import { UserError, type Warning } from "../../support/errors.js";
import { openSource, type VectorsRequest } from "./source.js";

/** Published scores use this many of the commonest words, and gensim does too. */
const USUAL_LIMIT = 300_000;

export interface EvaluateVectorsRequest extends VectorsRequest {
  /** A file of word pairs with ratings. */
  readonly similarity?: string | undefined;
  /** A file of four-word analogies. */
  readonly analogies?: string | undefined;
  readonly caseSensitive?: boolean | undefined;
}

/** The scores are there for each file that was given. */
export interface EvaluateVectorsResult extends Partial<PairScores>, Partial<AnalogyScores> {
  readonly words: number;
  readonly size: number;
  readonly warnings: readonly Warning[];
}

export async function evaluateVectors(
  request: EvaluateVectorsRequest,
): Promise<EvaluateVectorsResult> {
  const { similarity, analogies, caseSensitive = false, limit = USUAL_LIMIT } = request;
  if (similarity === undefined && analogies === undefined) {
    throw new UserError({
      code: "bad-usage",
      message: "there is nothing to score the vectors against",
      hint: "Add --similarity FILE, --analogies FILE or both.",
    });
  }
  const pairs = similarity === undefined ? undefined : await readRatedPairs(similarity);
  const questions = analogies === undefined ? undefined : await readAnalogies(analogies);
  const { vectors, warnings } = await openSource({ ...request, limit });
  const lookup = lookupIn(vectors, caseSensitive);
  const pairScores = pairs && scorePairs(vectors, pairs, lookup);
  const analogyScores = questions && (await scoreAnalogies(vectors, questions, lookup));
  return {
    words: vectors.words.length,
    size: vectors.size,
    ...pairScores,
    ...analogyScores,
    warnings: [
      ...warnings,
      ...warnOfSkipped("pairs", pairScores?.pairs),
      ...warnOfSkipped("analogies", analogyScores?.analogies),
    ],
  };
}

function warnOfSkipped(noun: string, tally: PairScores["pairs"] | undefined): Warning[] {
  if (tally === undefined || tally.skipped === 0) {
    return [];
  }
  const all = tally.scored + tally.skipped;
  const message = `skipped ${tally.skipped} of ${all} ${noun} for an unknown word`;
  return [{ code: "questions-skipped", message }];
}
