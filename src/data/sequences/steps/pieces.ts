// What the steps that cut series share.

import { quote } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import { counted } from "../../log.js";
import { originOf } from "../../table.js";
import { freeName, withColumn } from "../columns.js";
import { type Piece, stepsOf, wholeSeries } from "../select.js";
import type { StepContext } from "./step.js";
import { rearrangeTyped, type TypedSeries } from "./typed.js";

/** Makes a series of each piece, and reports the series and the steps that are in none. */
export function keepPieces(
  series: TypedSeries,
  pieces: readonly Piece[],
  { log, path }: StepContext,
): TypedSeries {
  const step = String(path.at(-1));
  const owners = pieces.map((piece) => piece.series);
  const steps = stepsOf(pieces);
  const isUsed = new Uint8Array(series.times.length);
  for (const row of steps.rows) {
    isUsed[row] = 1;
  }
  for (const { series: index, start, end } of wholeSeries(series)) {
    const unused = isUsed.subarray(start, end).filter((flag) => flag === 0).length;
    if (unused < end - start) {
      log.tally("steps-left-out", path.join("."), unused, (count) => {
        return `${step} leaves out ${counted(count, "step")}`;
      });
      continue;
    }
    log.leaveOut({
      code: "series-too-short",
      at: originOf(series.identity, index),
      message: `${step} leaves nothing of series ${quote(itemAt(series.keys, index))}, which has ${counted(end - start, "step")}`,
      hint: "Give a longer series, or change the step's options.",
    });
  }
  return rearrangeTyped(series, owners, steps);
}

/** As `keepPieces`. The pieces of a series are numbered from 1, in their keys and in `column`. */
export function numberPieces(
  series: TypedSeries,
  pieces: readonly Piece[],
  column: string,
  context: StepContext,
): TypedSeries {
  const cut = keepPieces(series, pieces, context);
  let number = 0;
  const numbers = pieces.map((piece, index) => {
    number = piece.series === pieces[index - 1]?.series ? number + 1 : 1;
    return String(number);
  });
  return {
    ...cut,
    keys: cut.keys.map((key, index) => `${key}#${numbers[index]}`),
    identity: withColumn(cut.identity, freeName(column, cut.identity.names), numbers),
  };
}
