/** The rows that share one score. */
export interface Tally {
  readonly score: number;
  rows: number;
  yeses: number;
}

/** One tally for each distinct score, from the lowest up. `answers` holds 0 or 1. */
export function tallyByScore(scores: Float64Array, answers: Float64Array): Tally[] {
  const tallies = new Map<number, Tally>();
  for (const [row, score] of scores.entries()) {
    const tally = tallies.get(score) ?? { score, rows: 0, yeses: 0 };
    tally.rows += 1;
    tally.yeses += answers[row] ?? 0;
    tallies.set(score, tally);
  }
  return [...tallies.values()].sort((left, right) => left.score - right.score);
}

/** One column of a row-major matrix. */
export function columnOf(matrix: ArrayLike<number>, width: number, index: number): Float64Array {
  return new Float64Array(matrix.length / width).map((_, row) => matrix[row * width + index] ?? 0);
}

export function hasBothAnswers(answers: Float64Array): boolean {
  return answers.includes(0) && answers.includes(1);
}
