// What each column usually holds, which an explanation compares a row with.

import { itemAt, range, valueAt } from "../support/lists.js";
import { byCodeUnit } from "./categories.js";
import type { Schema } from "./schema/field.js";
import { type StoredPipeline, TYPICAL_VALUES } from "./stored.js";
import type { Column, Table } from "./table.js";

const MISSING = "";
/** Rarer text may name a person, so it stays out of the zip. */
const FEWEST_ROWS_OF_TEXT = 3;

/** Each column is sorted alone, so nothing tells which values shared a row. */
export function typicalValues(fields: Schema, sample: Table): StoredPipeline["typical"] {
  return fields.map(({ name }) => {
    const sorted = sortedValues(valueAt(sample, name));
    const values = range(TYPICAL_VALUES).map((index) => {
      const value = itemAt(sorted, Math.floor(((index + 0.5) * sorted.length) / TYPICAL_VALUES));
      return value === MISSING || Number.isNaN(value) ? null : value;
    });
    return { name, values };
  });
}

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
