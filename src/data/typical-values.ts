// What each column usually holds, which an explanation compares a row with.

import { itemAt, range } from "../support/lists.js";
import { byCodeUnit } from "./categories.js";
import type { StoredPipeline } from "./stored.js";
import type { Column, Table } from "./table.js";

const QUANTILES = 16;
/** Rarer text may name a person, so it stays out of the zip. */
const FEWEST_ROWS_OF_TEXT = 3;

/** Each column is sorted alone, so nothing tells which values shared a row. */
export function typicalValues(sample: Table): StoredPipeline["typical"] {
  return [...sample].map(([name, column]) => {
    const sorted = sortedValues(column);
    const values = range(QUANTILES).map((index) => {
      const value = itemAt(sorted, Math.floor(((index + 0.5) * sorted.length) / QUANTILES));
      return value === MISSING || Number.isNaN(value) ? null : value;
    });
    return { name, values };
  });
}

const MISSING = "";

function sortedValues(column: Column): ArrayLike<number | string> {
  if (column instanceof Float64Array) {
    return column.slice().sort();
  }
  const counts = new Map<string | null, number>();
  for (const text of column) {
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const isCommon = (text: string): boolean => (counts.get(text) ?? 0) >= FEWEST_ROWS_OF_TEXT;
  return column.map((text) => (text !== null && isCommon(text) ? text : MISSING)).sort(byCodeUnit);
}
