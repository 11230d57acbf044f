import { itemAt } from "../src/support/lists.js";

/** Of an even number of values, the upper middle one. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return itemAt(sorted, values.length >> 1);
}
