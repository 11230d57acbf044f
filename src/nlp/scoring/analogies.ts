import { setImmediate } from "node:timers/promises";
import { evaluate } from "../../compiler/evaluate.js";
import type { Tensor } from "../../graph/tensor.js";
import { ratio, sum } from "../../metrics/arithmetic.js";
import { borrow } from "../../ops/leaves.js";
import { matmul } from "../../ops/matmul.js";
import { permute } from "../../ops/shaping.js";
import { itemAt } from "../../support/lists.js";
import { unitRows } from "../neighbours.js";
import type { WordVectors } from "../word-vectors.js";
import type { Analogy, Lookup } from "./questions.js";

/** The sides of one block of scores. */
const QUESTIONS_AT_ONCE = 1024;
const WORDS_AT_ONCE = 4096;

interface Tally {
  readonly correct: number;
  readonly scored: number;
  /** Those with an unknown word. */
  readonly skipped: number;
}

export interface AnalogyScores {
  /** Among the questions that were scored. Null if there is none. */
  readonly analogyAccuracy: number | null;
  readonly analogies: Tally;
  readonly sections: readonly (Tally & { readonly name: string })[];
}

interface Question {
  readonly section: string;
  /** The indices of the three words that are given. */
  readonly given: readonly number[];
  readonly expected: number;
  answer: number;
  score: number;
}

/** The answer to "a is to b as c is to?" is the word nearest b − a + c, other than those three. */
export async function scoreAnalogies(
  vectors: WordVectors,
  analogies: readonly Analogy[],
  lookup: Lookup,
): Promise<AnalogyScores> {
  const questions = analogies.flatMap(({ section, words }): Question[] => {
    const indices = words.flatMap((word) => lookup(word) ?? []);
    const [given, expected] = [indices.slice(0, 3), indices[3]];
    return expected === undefined
      ? []
      : [{ section, given, expected, answer: -1, score: Number.NEGATIVE_INFINITY }];
  });
  const standIns = Int32Array.from(vectors.words, (word, index) => lookup(word) ?? index);
  await answerAll(vectors, questions, standIns);

  const sections = [...new Set(analogies.map(({ section }) => section))].map((name) => {
    const own = questions.filter(({ section }) => section === name);
    const correct = own.filter(({ answer, expected }) => answer === expected).length;
    const asked = analogies.filter(({ section }) => section === name).length;
    return { name, correct, scored: own.length, skipped: asked - own.length };
  });
  const correct = sum(sections.map((section) => section.correct));
  const scored = questions.length;
  return {
    analogyAccuracy: ratio(correct, scored),
    analogies: { correct, scored, skipped: analogies.length - scored },
    sections,
  };
}

async function answerAll(
  { values, size }: WordVectors,
  questions: readonly Question[],
  standIns: Int32Array,
): Promise<void> {
  const units = unitRows(values, size);
  const matrix = (data: Float32Array): Tensor =>
    borrow({ data, dtype: "float32", shape: [data.length / size, size] });
  for (let first = 0; first < questions.length; first += QUESTIONS_AT_ONCE) {
    const batch = questions.slice(first, first + QUESTIONS_AT_ONCE);
    const targets = matrix(targetsOf(batch, units, size));
    for (let start = 0; start < standIns.length; start += WORDS_AT_ONCE) {
      const end = start + WORDS_AT_ONCE;
      const words = permute(matrix(units.slice(start * size, end * size)), [1, 0]);
      const scores = itemAt(evaluate([matmul(targets, words)]), 0).data as Float32Array;
      keepBest(batch, scores, standIns.subarray(start, end));
      // Lets signals have their turn.
      await setImmediate();
    }
  }
}

function targetsOf(batch: readonly Question[], units: Float32Array, size: number): Float32Array {
  const targets = new Float32Array(batch.length * size);
  for (const [row, { given }] of batch.entries()) {
    for (let place = 0; place < size; place++) {
      const term = (word: number): number => itemAt(units, itemAt(given, word) * size + place);
      targets[row * size + place] = term(1) - term(0) + term(2);
    }
  }
  return targets;
}

/** `scores` is [batch, candidates]. */
function keepBest(batch: readonly Question[], scores: Float32Array, candidates: Int32Array): void {
  for (const [row, question] of batch.entries()) {
    for (let column = 0; column < candidates.length; column++) {
      const score = scores[row * candidates.length + column] ?? 0;
      if (score > question.score && !question.given.includes(itemAt(candidates, column))) {
        question.score = score;
        question.answer = itemAt(candidates, column);
      }
    }
  }
}
