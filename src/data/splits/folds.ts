// Cuts one fold of a cross-validation out of the rows that the test split leaves.

import { ConfigError, UserError } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { counted } from "../log.js";
import { type Cut, type Cutter, cutWhere, type Fold, type SplitRequest } from "./request.js";

const NO_FOLD = -1;

interface FoldCut extends Cut {
  /** The rows of later folds, which a fold by time must not learn from. */
  readonly later: readonly Int32Array[];
}

/** `rows` come in a seeded random order, which is the same for every fold. */
export function cutFold(rows: Int32Array, fold: Fold, request: SplitRequest, cut: Cutter): FoldCut {
  const { strata, groups, times, rowCount } = request;
  if (rows.length < fold.count) {
    throw tooManyFolds(fold, counted(rows.length, "row"));
  }
  if (times !== undefined) {
    return forwardInTime(rows, fold, cut);
  }
  const foldOf =
    groups === undefined ? dealRows(rows, fold, strata, rowCount) : dealGroups(rows, fold, groups);
  return { ...cutWhere(rows, (row) => foldOf(row) === fold.index), later: [] };
}

/** Deals like cards, one class after another, so that folds differ by at most a row of each. */
function dealRows(
  rows: Int32Array,
  fold: Fold,
  strata: Int32Array | undefined,
  rowCount: number,
): (row: number) => number {
  const { count } = fold;
  const byClass = strata ? rows.toSorted((a, b) => itemAt(strata, a) - itemAt(strata, b)) : rows;
  const classAt = (place: number): number | undefined => {
    const row = byClass[place];
    return row === undefined ? undefined : (strata?.[row] ?? 0);
  };
  const folds = new Int32Array(rowCount);
  let dealt = 0;
  for (const [place, row] of byClass.entries()) {
    // A model cannot be scored on a class that it has never seen.
    const isAlone = [place - 1, place + 1].every((other) => classAt(other) !== classAt(place));
    folds[row] = isAlone ? NO_FOLD : dealt++ % count;
  }
  if (dealt < count) {
    throw tooManyFolds(fold, `${counted(dealt, "row")} whose class has another row`);
  }
  return (row) => itemAt(folds, row);
}

/** Gives each group, from the largest down, to the fold that has the fewest rows so far. */
function dealGroups(rows: Int32Array, fold: Fold, groups: Int32Array): (row: number) => number {
  const sizes = new Map<number, number>();
  for (const row of rows) {
    const group = itemAt(groups, row);
    sizes.set(group, (sizes.get(group) ?? 0) + 1);
  }
  if (sizes.size < fold.count) {
    throw tooManyFolds(fold, counted(sizes.size, "group"));
  }
  const totals = range(fold.count).map(() => 0);
  const folds = new Map<number, number>();
  for (const [group, size] of [...sizes].sort(([, left], [, right]) => right - left)) {
    const smallest = totals.indexOf(Math.min(...totals));
    folds.set(group, smallest);
    totals[smallest] = itemAt(totals, smallest) + size;
  }
  return (row) => folds.get(itemAt(groups, row)) ?? NO_FOLD;
}

/** Of count + 1 periods, a fold is scored on one and learns from all before it. */
function forwardInTime(rows: Int32Array, fold: Fold, cut: Cutter): FoldCut {
  const later: Int32Array[] = [];
  let rest = rows;
  for (let index = fold.count - 1; ; index--) {
    const wanted = Math.max(1, Math.floor(rest.length / (index + 2)));
    try {
      const period = cut(rest, wanted, "test");
      if (index === fold.index) {
        return { ...period, later };
      }
      later.push(period.held);
      rest = period.rest;
    } catch (error) {
      throw error instanceof ConfigError ? tooManyFolds(fold, "so few different times") : error;
    }
  }
}

function tooManyFolds({ count }: Fold, available: string): UserError {
  return new UserError({
    code: "too-many-folds",
    message: `cannot make ${count} folds of ${available}`,
    hint: "Ask for fewer folds, or add data.",
  });
}
