// Moves columns that hold one value for a whole series from the steps to the static columns.

import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { placeOf } from "../schema/parse.js";
import { foldValue, isPlainNumber, isSurelyMissing } from "../schema/spellings.js";
import { rawColumn } from "../table.js";
import { otherPlace } from "./assemble.js";
import { withColumn, withoutColumns } from "./columns.js";
import { type Piece, wholeSeries, withoutSeries } from "./select.js";
import type { Series } from "./types.js";

/** The value may stand in every row of a series or in only some. */
export function liftColumns(
  series: Series,
  { labels, statics: plain }: { labels: readonly string[]; statics: readonly string[] },
  log: DataLog,
): Series {
  const names = [...plain, ...labels];
  const bad = new Set<number>();
  let { statics } = series;
  for (const name of names) {
    const cells = rawColumn(series.steps, name);
    const lifted = wholeSeries(series).map((piece) => {
      const { first, rival } = findValues(cells, piece);
      if (rival !== undefined && !bad.has(piece.series)) {
        bad.add(piece.series);
        const isLabel = labels.includes(name);
        const values = `${quote(itemAt(cells, rival))} here and ${quote(itemAt(cells, first))} ${otherPlace(series.steps, first, rival)}`;
        log.reject({
          code: isLabel ? "two-labels" : "static-varies",
          at: placeOf(series.steps, rival, name),
          message: `series ${quote(itemAt(series.keys, piece.series))} has two ${isLabel ? "labels" : "static values"}: ${values}`,
          hint: isLabel
            ? "Correct one, or set data.sequence.labels.per to step if each step has its own."
            : "Correct one, or take the column out of data.sequence.static.",
        });
      }
      return itemAt(cells, first);
    });
    statics = withColumn(statics, name, lifted);
  }
  return withoutSeries({ ...series, statics, steps: withoutColumns(series.steps, names) }, bad);
}

/** The rows of the first value, and of the first that differs from it. */
export function findValues(
  cells: readonly string[],
  { start, end }: Pick<Piece, "start" | "end">,
): { first: number; rival?: number } {
  let first: number | undefined;
  for (let row = start; row < end; row++) {
    const text = itemAt(cells, row).trim();
    if ((first !== undefined && cells[first] === text) || text === "" || isSurelyMissing(text)) {
      continue;
    }
    first ??= row;
    if (!areAlike(itemAt(cells, first).trim(), text)) {
      return { first, rival: row };
    }
  }
  return { first: first ?? start };
}

function areAlike(left: string, right: string): boolean {
  const areFractions = [left, right].every(isPlainNumber) && `${left}${right}`.includes(".");
  return areFractions ? Number(left) === Number(right) : foldValue(left) === foldValue(right);
}
