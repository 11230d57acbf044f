// Finds a column that all but gives the target, by predicting each row from the others that are
// most like it in that column alone. A row never sees its own target, so unique values prove nothing.

import { quote } from "../../support/errors.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { centredRanks } from "../analysis/ranks.js";
import type { DataLog } from "../log.js";
import { type Column, numberColumn, type Table } from "../table.js";
import type { TargetCodec } from "../target.js";

/** A row and three others. */
const SMALLEST_NEIGHBOURHOOD = 4;
const FEWEST_ROWS = 30;
const FEWEST_ROWS_OF_CLASS = 5;
const LEAKING_ACCURACY = 0.97;
const LEAKING_VARIANCE = 0.95;

/** The rows that share a value, and the nearest others if those are too few. */
interface Neighbourhood {
  readonly rows: readonly number[];
  readonly others: readonly number[];
}

export function warnOfLeakage(
  sample: Table,
  columns: readonly string[],
  target: TargetCodec,
  log: DataLog,
): void {
  const truth = numberColumn(sample, target.name);
  if (truth.length < FEWEST_ROWS) {
    return;
  }
  const hasClasses = target.classes !== null;
  const score = hasClasses ? accuracyScorer(truth) : varianceScorer(truth);
  for (const name of columns) {
    const share = score(neighbourhoodsOf(valueAt(sample, name)));
    if (share >= (hasClasses ? LEAKING_ACCURACY : LEAKING_VARIANCE)) {
      const percent = `${Math.floor(share * 100)}%`;
      const finding = hasClasses
        ? `gives ${quote(target.name)} in about ${percent} of the training rows`
        : `explains about ${percent} of how ${quote(target.name)} varies in the training rows`;
      log.warn({
        code: "target-leakage",
        message: `column ${quote(name)} alone ${finding}; it is kept, but if it is known only after the outcome, list it under removeColumns`,
      });
    }
  }
}

/** Being missing is a value like any other, but is near to none. */
function neighbourhoodsOf(column: Column): Neighbourhood[] {
  const rowsByValue = new Map<Column[number], number[]>();
  for (let row = 0; row < column.length; row++) {
    const value = column[row] ?? null;
    const rows = rowsByValue.get(value) ?? [];
    rowsByValue.set(value, rows);
    rows.push(row);
  }
  if (!(column instanceof Float64Array)) {
    return Array.from(rowsByValue.values(), (rows) => ({ rows, others: [] }));
  }
  const missing = rowsByValue.get(Number.NaN) ?? [];
  rowsByValue.delete(Number.NaN);
  const values = new Float64Array([...rowsByValue.keys()] as number[]).sort();
  const groups = Array.from(values, (value) => valueAt(rowsByValue, value));
  const found = groups.map((rows, index) => ({ rows, others: nearest(values, groups, index) }));
  return [...found, { rows: missing, others: [] }];
}

function nearest(values: Float64Array, groups: readonly number[][], index: number): number[] {
  const wanted = SMALLEST_NEIGHBOURHOOD - itemAt(groups, index).length;
  const value = itemAt(values, index);
  const others: number[] = [];
  let below = index - 1;
  let above = index + 1;
  while (others.length < wanted && (below >= 0 || above < values.length)) {
    const gapBelow = value - (values[below] ?? Number.NEGATIVE_INFINITY);
    const gapAbove = (values[above] ?? Number.POSITIVE_INFINITY) - value;
    const rows = groups[gapBelow <= gapAbove ? below-- : above++] ?? [];
    for (let taken = 0; taken < rows.length && others.length < wanted; taken++) {
      others.push(itemAt(rows, taken));
    }
  }
  return others;
}

type Scorer = (neighbourhoods: readonly Neighbourhood[]) => number;

/** The mean over the classes of the share of rows whose neighbours vote for their class. */
function accuracyScorer(truth: Float64Array): Scorer {
  const sizes = countClasses(truth, range(truth.length));
  const judged = [...sizes].filter(([, size]) => size >= FEWEST_ROWS_OF_CLASS);
  return (neighbourhoods) => {
    const right = new Map<number, number>();
    for (const { rows, others } of neighbourhoods) {
      const winner = clearWinner(countClasses(truth, rows.concat(others)));
      if (winner !== undefined) {
        const own = rows.filter((row) => truth[row] === winner).length;
        right.set(winner, (right.get(winner) ?? 0) + own);
      }
    }
    const total = judged.reduce((sum, [label, size]) => sum + (right.get(label) ?? 0) / size, 0);
    // One more mistake is assumed, so that a small table needs a cleaner record.
    return judged.length < 2
      ? 0
      : total / judged.length - 1 / (truth.length + SMALLEST_NEIGHBOURHOOD);
  };
}

function countClasses(truth: Float64Array, rows: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const row of rows) {
    const label = truth[row] ?? 0;
    counts.set(label, (counts.get(label) ?? 0) + 1);
  }
  return counts;
}

/** The class that still leads when one of its rows does not vote. */
function clearWinner(votes: ReadonlyMap<number, number>): number | undefined {
  let winner: number | undefined;
  let most = 0;
  let second = 0;
  votes.forEach((count, label) => {
    second = Math.max(second, Math.min(count, most));
    if (count > most) {
      winner = label;
      most = count;
    }
  });
  return most - 1 > second ? winner : undefined;
}

/** R² of the neighbours' mean. It takes ranks, so that a few huge values do not decide it. */
function varianceScorer(truth: Float64Array): Scorer {
  const ranks = centredRanks(truth);
  const spread = ranks.reduce((sum, rank) => sum + rank * rank, 0);
  return (neighbourhoods) => {
    let error = 0;
    for (const { rows, others } of neighbourhoods) {
      const total = rows.concat(others).reduce((sum, row) => sum + itemAt(ranks, row), 0);
      const voters = Math.max(1, rows.length + others.length - 1);
      for (const row of rows) {
        const rank = itemAt(ranks, row);
        error += (rank - (total - rank) / voters) ** 2;
      }
    }
    return spread === 0 ? 0 : 1 - error / spread;
  };
}
