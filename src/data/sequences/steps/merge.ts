// Making one value of several.

import { type Reduction, type ReductionName, reductions } from "../../prepare/group/reductions.js";

/** Reduces the values from `start` to just before `end` that are not missing. */
export function reduceRange(
  op: Exclude<ReductionName, "join">,
  values: ArrayLike<number>,
  start = 0,
  end = values.length,
): number {
  const present: number[] = [];
  for (let row = start; row < end; row++) {
    const value = values[row] ?? Number.NaN;
    if (!Number.isNaN(value)) {
      present.push(value);
    }
  }
  const reduction: Reduction = reductions[op];
  const handsOnCell = reduction.gives === "same";
  if (present.length === 0) {
    return reduction.gives === "long" ? 0 : Number.NaN;
  }
  const reducer = reduction.start("");
  for (const value of present) {
    reducer.add(value, handsOnCell ? String(value) : "");
  }
  for (const value of reduction.sorts ? Float64Array.from(present).sort() : []) {
    reducer.addSorted?.(value);
  }
  return Number(reducer.finish(present.length));
}
