// The percentile bootstrap. A resample is a count for each row, so no row is ever copied.

import { setImmediate } from "node:timers/promises";
import { purposeCode } from "../../engine/random.js";
import { itemAt } from "../../support/lists.js";
import { clamp } from "../../support/numbers.js";
import type { Bootstrap, Interval } from "../findings.js";
import type { Measure } from "../outcomes.js";
import type { Units } from "../scorecard.js";

/** With fewer independent units, intervals come out too narrow. */
export const ENOUGH_UNITS = 30;
/** Resamples × rows × passes over them: a few tenths of a second. */
const WORK = 6e7;
/** The resamples that lie at or beyond each end of an interval. */
const [FEWEST_IN_TAIL, MOST_IN_TAIL] = [2, 25];
const ROWS_BETWEEN_PAUSES = 2e6;

export interface Resampling {
  readonly seed: number;
  readonly resamples: number;
  /** The share that an interval leaves out at each end. */
  readonly tail: number;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Many rows get fewer resamples. The count is one less than a multiple of 1 / tail, which puts the
 * ends of an interval exactly on resamples: few of them then make it rougher, but not narrower.
 */
export function resamplesFor(rowPasses: number, tail: number): number {
  const affordable = Math.floor((tail * WORK) / rowPasses);
  return Math.ceil(clamp(affordable, FEWEST_IN_TAIL, MOST_IN_TAIL) / tail - 1e-9) - 1;
}

export interface Resampled {
  readonly values: readonly (number | null)[];
  /** For each of the values, the sorted values of the resamples in which it is defined. */
  readonly draws: readonly Float64Array[];
  readonly bootstrap: Bootstrap;
}

/** `measure` is for the rows at `positions`. A single unit cannot be resampled, and gets no draws. */
export async function resample(
  measure: Measure,
  positions: Int32Array,
  units: Units,
  { seed, resamples, tail, signal }: Resampling,
): Promise<Resampled> {
  const counts = new Uint8Array(positions.length).fill(1);
  const values = measure(counts);
  const unitOfRow = units.ids && renumber(units.ids, positions);
  const unitCounts = unitOfRow ? new Uint8Array(unitOfRow.count) : counts;
  const rounds = unitCounts.length > 1 ? resamples : 0;
  const draws = values.map(() => new Float64Array(rounds));
  const state = Int32Array.of(purposeCode(`bootstrap ${seed}`), seed, 0x9e3779b9, 1);
  const roundsBetweenPauses = Math.ceil(ROWS_BETWEEN_PAUSES / positions.length);
  for (let round = 0; round < rounds; round++) {
    drawWithReplacement(unitCounts, state);
    if (unitOfRow) {
      spread(unitCounts, unitOfRow.ids, counts);
    }
    const drawn = measure(counts);
    for (let index = 0; index < drawn.length; index++) {
      itemAt(draws, index)[round] = drawn[index] ?? Number.NaN;
    }
    if ((round + 1) % roundsBetweenPauses === 0) {
      // Lets signals have their turn.
      await setImmediate();
      signal?.throwIfAborted();
    }
  }
  const confidence = Number((1 - 2 * tail).toPrecision(12));
  return {
    values,
    draws: draws.map((all) => all.filter((value) => !Number.isNaN(value)).sort()),
    bootstrap: { confidence, resamples: rounds, seed, unit: units.kind, units: unitCounts.length },
  };
}

/** Null if too few resamples define the value to tell where its tails begin. */
export function percentileInterval(sorted: Float64Array, tail: number): Interval | null {
  const rank = Math.floor((sorted.length + 1) * tail + 1e-9);
  return rank === 0 ? null : { low: itemAt(sorted, rank - 1), high: itemAt(sorted, -rank) };
}

function renumber(
  ids: ArrayLike<number>,
  positions: Int32Array,
): { readonly ids: Int32Array; readonly count: number } {
  const numbers = new Map<number | undefined, number>();
  const renumbered = positions.map((position) => {
    const number = numbers.get(ids[position]) ?? numbers.size;
    numbers.set(ids[position], number);
    return number;
  });
  return { ids: renumbered, count: numbers.size };
}

function spread(unitCounts: Uint8Array, unitOfRow: Int32Array, counts: Uint8Array): void {
  for (let row = 0; row < counts.length; row++) {
    counts[row] = unitCounts[unitOfRow[row] ?? 0] ?? 0;
  }
}

/** Counts how often each index is drawn. The generator is Doty-Humphrey's SFC32, kept in `state`. */
function drawWithReplacement(counts: Uint8Array, state: Int32Array): void {
  let first = state[0] ?? 0;
  let second = state[1] ?? 0;
  let third = state[2] ?? 0;
  let counter = state[3] ?? 0;
  const scale = counts.length / 2 ** 32;
  counts.fill(0);
  for (let draw = 0; draw < counts.length; draw++) {
    const bits = (first + second + counter) | 0;
    counter = (counter + 1) | 0;
    first = second ^ (second >>> 9);
    second = (third + (third << 3)) | 0;
    third = (((third << 21) | (third >>> 11)) + bits) | 0;
    const index = ((bits >>> 0) * scale) | 0;
    counts[index] = (counts[index] ?? 0) + 1;
  }
  state[0] = first;
  state[1] = second;
  state[2] = third;
  state[3] = counter;
}
