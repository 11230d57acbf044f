// Looks for a value in the data that is large enough to explain a divergence.

import { evaluate } from "../../compiler/evaluate.js";
import { permutation } from "../../engine/random.js";
import { borrow } from "../../ops/leaves.js";
import { max, min } from "../../ops/reductions.js";
import type { SourceCell } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { LARGEST_SQUARABLE } from "../finite.js";
import { shuffleKey } from "../learner.js";
import type { ExampleValue, TrainingRequest } from "../request.js";

/** Scaled features stay far below this. */
const LEAST_SUSPECT = 1e4;

/** The batch in which a run went wrong. Epochs and batches count from 0. */
export interface Visit {
  readonly split: ExampleValue["split"];
  readonly epoch: number;
  readonly batch: number;
}

export interface Outlier {
  readonly cell: SourceCell;
  readonly example: ExampleValue;
  /** The magnitude that the network saw. */
  readonly size: number;
}

/**
 * The largest value in the bad batch or in any trained on before it. A huge value often leaves
 * weights that are huge but finite, and an innocent batch then overflows.
 */
export function findOutlier(
  request: TrainingRequest,
  batchSize: number,
  { split, epoch, batch }: Visit,
): Outlier | undefined {
  const { train, validation, options, seed } = request;
  const end = (batch + 1) * batchSize;
  let trained: Iterable<number> = range(train.rows);
  if (split === "train" && epoch === 0) {
    const key = { ...shuffleKey(seed), step: epoch };
    trained = (options.shuffle ? permutation(train.rows, key) : range(train.rows)).slice(0, end);
  }
  const inTraining = largestAmong(request, "train", trained, undefined);
  if (split === "train") {
    return inTraining;
  }
  const validated = range(validation?.rows ?? 0).slice(end - batchSize, end);
  return largestAmong(request, split, validated, inTraining);
}

/** The largest input of all, if it is too large to square. The engine does the looking, for speed. */
export function findUnsquarable(request: TrainingRequest): Outlier | undefined {
  let largest: Outlier | undefined;
  for (const split of ["train", "validation"] as const) {
    const { rows = 0, inputs = {} } = request[split] ?? {};
    const extremes = Object.values(inputs).flatMap((data) => {
      if (!(data instanceof Float32Array)) {
        return [];
      }
      const values = borrow({ data, dtype: "float32", shape: [data.length] });
      return rows === 0 ? [] : evaluate([max(values), min(values)]);
    });
    if (extremes.some(({ data }) => Math.abs(Number(data[0])) > LARGEST_SQUARABLE)) {
      largest = largestAmong(request, split, range(rows), largest);
    }
  }
  return largest;
}

function largestAmong(
  request: TrainingRequest,
  split: ExampleValue["split"],
  rows: Iterable<number>,
  rival: Outlier | undefined,
): Outlier | undefined {
  const examples = request[split];
  let largest = rival;
  for (const role of ["inputs", "targets"] as const) {
    for (const [name, values] of Object.entries(examples?.[role] ?? {})) {
      if (!(values instanceof Float32Array)) {
        continue;
      }
      const { size, row, feature } = largestOf(values, values.length / (examples?.rows ?? 1), rows);
      const isSuspect = size > (largest?.size ?? LEAST_SUSPECT);
      const example = { split, role, name, row, feature };
      const cell = isSuspect ? request.locate?.(example) : undefined;
      largest = cell === undefined ? largest : { cell, example, size };
    }
  }
  return largest;
}

function largestOf(
  values: Float32Array,
  width: number,
  rows: Iterable<number>,
): { size: number; row: number; feature: number } {
  let largest = { size: 0, row: 0, feature: 0 };
  for (const row of rows) {
    for (let feature = 0; feature < width; feature++) {
      const value = values[row * width + feature] ?? 0;
      const size = Number.isNaN(value) ? Number.POSITIVE_INFINITY : Math.abs(value);
      if (size > largest.size) {
        largest = { size, row, feature };
      }
    }
  }
  return largest;
}
