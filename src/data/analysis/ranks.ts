import { valueAt } from "../../support/lists.js";

/** Equal values share the mean of their ranks. */
export function centredRanks(values: Float64Array): Float64Array {
  const first = new Map<number, number>();
  const last = new Map<number, number>();
  for (const [rank, value] of values.slice().sort().entries()) {
    first.set(value, first.get(value) ?? rank);
    last.set(value, rank);
  }
  const middle = (values.length - 1) / 2;
  return values.map((value) => (valueAt(first, value) + valueAt(last, value)) / 2 - middle);
}
