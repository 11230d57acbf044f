// Questions to word vectors. Likeness is the cosine, and is 0 beside a vector of zeros.

import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { clamp } from "../support/numbers.js";
import type { WordVectors } from "./word-vectors.js";

export interface Neighbour {
  readonly word: string;
  readonly similarity: number;
}

export interface NearestQuery {
  readonly positive: readonly string[];
  readonly negative?: readonly string[] | undefined;
  /** How many words to give. */
  readonly top?: number | undefined;
}

const DEFAULT_TOP = 10;

function dot(left: Float32Array, right: Float32Array, start = 0): number {
  let total = 0;
  for (let place = 0; place < left.length; place++) {
    total += (left[place] ?? 0) * (right[start + place] ?? 0);
  }
  return total;
}

/** The product of a vector with each row of a matrix. */
export function dotRows(rows: Float32Array, vector: Float32Array): Float32Array {
  const { length: size } = vector;
  return new Float32Array(rows.length / size).map((_, row) => dot(vector, rows, row * size));
}

export function cosine(left: Float32Array, right: Float32Array): number {
  const lengths = Math.sqrt(dot(left, left) * dot(right, right));
  return lengths === 0 ? 0 : clamp(dot(left, right) / lengths, -1, 1);
}

/** A copy in which each row has length 1, or is all zeros. */
export function unitRows(values: Float32Array, size: number): Float32Array {
  const scaled = new Float32Array(values.length);
  for (let start = 0; start < values.length; start += size) {
    const row = values.subarray(start, start + size);
    const length = Math.sqrt(dot(row, row)) || 1;
    for (let place = 0; place < size; place++) {
      scaled[start + place] = (row[place] ?? 0) / length;
    }
  }
  return scaled;
}

export function wordSimilarity(vectors: WordVectors, first: string, second: string): number {
  return cosine(vectors.vectorOf(first), vectors.vectorOf(second));
}

/** The words nearest the positive words' unit vectors less the negative ones', bar those words. */
export function nearestWords(
  vectors: WordVectors,
  { positive, negative = [], top = DEFAULT_TOP }: NearestQuery,
): Neighbour[] {
  const asked = [...positive, ...negative];
  const indices = asked.map((word) => vectors.indexOf(word));
  const target = new Float32Array(vectors.size);
  for (const [term, index] of indices.entries()) {
    const sign = term < positive.length ? 1 : -1;
    for (const [place, value] of unitRows(vectors.row(index), vectors.size).entries()) {
      target[place] = itemAt(target, place) + sign * value;
    }
  }
  if (dot(target, target) === 0) {
    throw new UserError({
      code: "zero-vector",
      message: `the vector for ${asked.map(quote).join(", ")} is all zeros, so no word is nearer than another`,
      hint: "Ask about other words.",
    });
  }

  const excluded = new Set(indices);
  let best: Neighbour[] = [];
  let bar = Number.NEGATIVE_INFINITY;
  const trim = (): Neighbour[] =>
    best.sort((left, right) => right.similarity - left.similarity).slice(0, top);
  for (const [index, word] of vectors.words.entries()) {
    const similarity = cosine(target, vectors.row(index));
    if (similarity > bar && !excluded.has(index)) {
      best.push({ word, similarity });
    }
    if (best.length >= 2 * top) {
      best = trim();
      bar = best.at(-1)?.similarity ?? bar;
    }
  }
  return trim();
}

/** `a` is to `b` as `c` is to each of these. */
export function solveAnalogy(
  vectors: WordVectors,
  [a, b, c]: readonly [string, string, string],
  top?: number,
): Neighbour[] {
  return nearestWords(vectors, { positive: [b, c], negative: [a], top });
}
