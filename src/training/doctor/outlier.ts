// Looks for a value in the data that is large enough to explain a divergence.

import { evaluate } from "../../compiler/evaluate.js";
import { borrow } from "../../ops/leaves.js";
import { max, min } from "../../ops/reductions.js";
import type { SourceCell } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { type RowLayout, rowLayout } from "../examples.js";
import { LARGEST_SQUARABLE } from "../finite.js";
import type { ExampleValue, TrainingRequest } from "../request.js";

/** Scaled features stay far below this. */
const LEAST_SUSPECT = 1e4;

/** The rows trained on until a run went wrong, and those of the validation batch where it did. */
export interface Visited {
  readonly train: readonly number[];
  readonly validation?: readonly number[];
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
export function findOutlier(request: TrainingRequest, visited: Visited): Outlier | undefined {
  const inTraining = largestAmong(request, "train", visited.train, undefined);
  return largestAmong(request, "validation", visited.validation ?? [], inTraining);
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
      if (examples === undefined || !(values instanceof Float32Array)) {
        continue;
      }
      const layout = rowLayout(request.network, examples, role, name);
      // In a per-step target, NaN means that the step has no label.
      const sizeOfNaN = role === "targets" && layout.stepWidth ? 0 : Number.POSITIVE_INFINITY;
      const { size, row, index } = largestOf(values, layout, rows, sizeOfNaN);
      const isSuspect = size > (largest?.size ?? LEAST_SUSPECT);
      const example = { split, role, name, row, ...placeInRow(layout, index) };
      const cell = isSuspect ? request.locate?.(example) : undefined;
      largest = cell === undefined ? largest : { cell, example, size };
    }
  }
  return largest;
}

function largestOf(
  values: Float32Array,
  { startOf }: RowLayout,
  rows: Iterable<number>,
  sizeOfNaN: number,
): { size: number; row: number; index: number } {
  let largest = { size: 0, row: 0, index: 0 };
  for (const row of rows) {
    const [start, end] = [startOf(row), startOf(row + 1)];
    for (let at = start; at < end; at++) {
      const value = values[at] ?? 0;
      const size = Number.isNaN(value) ? sizeOfNaN : Math.abs(value);
      if (size > largest.size) {
        largest = { size, row, index: at - start };
      }
    }
  }
  return largest;
}

function placeInRow(
  { stepWidth }: RowLayout,
  index: number,
): Pick<ExampleValue, "step" | "feature"> {
  return stepWidth === undefined
    ? { feature: index }
    : { step: Math.floor(index / stepWidth), feature: index % stepWidth };
}
