// What a group's values can be reduced to. Missing values never reach a reducer.

import type { ColumnType } from "../../schema/field.js";
import { Moments } from "../../summaries/moments.js";

export type Present = number | string;

export interface Reducer {
  /** Gets the values in the order of the rows, each with its cell as it was written. */
  add(value: Present, cell: string): void;
  /** Gets them all again, in rising order, if the reduction `sorts`. */
  addSorted?(value: Present): void;
  /** `count` is the number of values. Text is taken as the cell; NaN is a missing value. */
  finish(count: number): Present;
}

export interface Reduction {
  /** Any type, when absent. */
  readonly accepts?: readonly ColumnType[];
  /** `same` hands on one of the cells; `whole` is long for whole numbers, and otherwise double. */
  readonly gives: ColumnType | "same" | "whole";
  readonly sorts?: boolean;
  start(separator: string): Reducer;
}

const NUMBERS = ["double", "integer", "long", "boolean"] as const;
const ORDERED = [...NUMBERS, "time"] as const;

/** A sum that carries along what each addition rounds away. */
function summing(result: (sum: number, count: number) => number): Reducer {
  let sum = 0;
  let lost = 0;
  return {
    add(value) {
      const term = Number(value);
      const next = sum + term;
      lost += Math.abs(sum) >= Math.abs(term) ? sum - next + term : term - next + sum;
      sum = next;
    },
    finish: (count) =>
      count === 0 ? Number.NaN : result(Number.isFinite(sum) ? sum + lost : sum, count),
  };
}

function multiplying(): Reducer {
  let product = 1;
  return {
    add(value) {
      // A zero settles it, even after an overflow.
      product = value === 0 ? 0 : product * Number(value);
    },
    finish: (count) => (count === 0 ? Number.NaN : product),
  };
}

function fromMoments(fewest: number, result: (moments: Moments) => number): Reducer {
  const moments = new Moments();
  return {
    add: (value) => moments.add(Number(value)),
    finish: (count) => (count < fewest ? Number.NaN : result(moments)),
  };
}

function choosing(replaces: (value: Present, chosen: Present) => boolean): Reducer {
  let chosen: Present | undefined;
  let chosenCell = "";
  return {
    add(value, cell) {
      if (chosen === undefined || replaces(value, chosen)) {
        chosen = value;
        chosenCell = cell;
      }
    },
    finish: () => chosenCell,
  };
}

function findingMedian(): Reducer {
  let count = 0;
  let seen = 0;
  let lower = Number.NaN;
  let upper = Number.NaN;
  return {
    add() {
      count += 1;
    },
    addSorted(value) {
      lower = seen === Math.floor((count - 1) / 2) ? Number(value) : lower;
      upper = seen === Math.floor(count / 2) ? Number(value) : upper;
      seen += 1;
    },
    finish: () => (lower === upper ? lower : lower / 2 + upper / 2),
  };
}

function countingDistinct(): Reducer {
  let distinct = 0;
  let previous: Present | undefined;
  return {
    add: () => undefined,
    addSorted(value) {
      distinct += value === previous ? 0 : 1;
      previous = value;
    },
    finish: () => distinct,
  };
}

function joining(separator: string): Reducer {
  const cells: string[] = [];
  return {
    add: (value, cell) => void cells.push(typeof value === "string" ? value : cell.trim()),
    finish: () => cells.join(separator),
  };
}

export const reductions = {
  count: { gives: "long", start: () => ({ add: () => undefined, finish: (count) => count }) },
  countDistinct: { gives: "long", sorts: true, start: countingDistinct },
  sum: { accepts: NUMBERS, gives: "whole", start: () => summing((sum) => sum) },
  product: { accepts: NUMBERS, gives: "double", start: multiplying },
  mean: { accepts: NUMBERS, gives: "double", start: () => summing((sum, count) => sum / count) },
  median: { accepts: NUMBERS, gives: "double", sorts: true, start: findingMedian },
  min: {
    accepts: ORDERED,
    gives: "same",
    start: () => choosing((value, chosen) => value < chosen),
  },
  max: {
    accepts: ORDERED,
    gives: "same",
    start: () => choosing((value, chosen) => value > chosen),
  },
  range: {
    accepts: ORDERED,
    gives: "whole",
    start: () => fromMoments(1, ({ least, most }) => most - least),
  },
  deviation: {
    accepts: NUMBERS,
    gives: "double",
    start: () => fromMoments(2, (moments) => moments.deviation(1)),
  },
  variance: {
    accepts: NUMBERS,
    gives: "double",
    start: () => fromMoments(2, (moments) => moments.deviation(1) ** 2),
  },
  first: { gives: "same", start: () => choosing(() => false) },
  last: { gives: "same", start: () => choosing(() => true) },
  join: { gives: "string", start: joining },
} as const satisfies Record<string, Reduction>;

export type ReductionName = keyof typeof reductions;
