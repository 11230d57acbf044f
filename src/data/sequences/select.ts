// Takes some series, or pieces of them, out of a batch.

import { offsetsOf } from "../../graph/series.js";
import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { originOf, selectRows } from "../table.js";
import type { Series } from "./types.js";

/** The steps from `start` to just before `end`, counted over the whole batch. */
export interface Piece {
  readonly series: number;
  readonly start: number;
  readonly end: number;
}

export function wholeSeries({ offsets }: Pick<Series, "offsets">): Piece[] {
  return Array.from(offsets.subarray(1), (end, series) => {
    return { series, start: itemAt(offsets, series), end };
  });
}

export function stepsOf(pieces: readonly Piece[]): { rows: Int32Array; offsets: Int32Array } {
  const offsets = offsetsOf(pieces.map(({ start, end }) => end - start));
  const rows = new Int32Array(itemAt(offsets, -1));
  let next = 0;
  for (const { start, end } of pieces) {
    for (let row = start; row < end; row++) {
      rows[next++] = row;
    }
  }
  return { rows, offsets };
}

/** A negative row gives NaN. */
export function pickNumbers(values: Float64Array, rows: Int32Array): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let index = 0; index < rows.length; index++) {
    picked[index] = values[rows[index] ?? -1] ?? Number.NaN;
  }
  return picked;
}

/** The steps at `rows`, which `offsets` deals to the series at `owners`. */
export function rearrange(
  series: Series,
  owners: readonly number[],
  { rows, offsets }: { rows: Int32Array; offsets: Int32Array },
): Series {
  return {
    ...series,
    keys: owners.map((index) => itemAt(series.keys, index)),
    parents: owners.map((index) => itemAt(series.parents, index)),
    identity: selectRows(series.identity, owners),
    statics: selectRows(series.statics, owners),
    offsets,
    times: pickNumbers(series.times, rows),
    stamps: Array.from(rows, (row) => itemAt(series.stamps, row)),
    steps: selectRows(series.steps, rows),
  };
}

/** Each piece becomes a series, with the key and the static values of the one it is cut from. */
function selectPieces(series: Series, pieces: readonly Piece[]): Series {
  const owners = pieces.map((piece) => piece.series);
  return rearrange(series, owners, stepsOf(pieces));
}

/** The series at the given indices, in that order. */
export function selectSeries(series: Series, indices: ArrayLike<number>): Series {
  const whole = wholeSeries(series);
  const pieces = Array.from(indices, (index) => itemAt(whole, index));
  return selectPieces(series, pieces);
}

export function withoutSeries(series: Series, bad: ReadonlySet<number>): Series {
  const kept = wholeSeries(series).filter((piece) => !bad.has(piece.series));
  return bad.size === 0 ? series : selectPieces(series, kept);
}

/** Which steps stay when some go. A series that loses all of them is reported. */
export function survivors(
  series: Series,
  isKept: (row: number) => boolean,
  log: DataLog,
): { owners: number[]; rows: Int32Array; offsets: Int32Array } {
  const owners: number[] = [];
  const offsets = [0];
  const rows: number[] = [];
  for (const piece of wholeSeries(series)) {
    for (let row = piece.start; row < piece.end; row++) {
      if (isKept(row)) {
        rows.push(row);
      }
    }
    if (rows.length > itemAt(offsets, -1)) {
      owners.push(piece.series);
      offsets.push(rows.length);
    } else {
      const place = originOf(series.identity, piece.series);
      log.warn({
        code: "empty-series",
        message: `series ${quote(itemAt(series.keys, piece.series))} (${quote(place.file)}, line ${place.line}) has no step left, so it is left out`,
      });
    }
  }
  return { owners, rows: Int32Array.from(rows), offsets: Int32Array.from(offsets) };
}
