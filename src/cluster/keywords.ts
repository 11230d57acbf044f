import { itemAt, range } from "../support/lists.js";
import { forEachEntry, type Points } from "./points.js";

const KEYWORDS = 10;

export interface Keyword {
  readonly keyword: string;
  readonly weight: number;
}

/** What can be said of each point: its terms' weights, or its features. */
export interface Traits {
  readonly points: Points;
  /** `excess` is the column's `mean` in a cluster, less its mean over the other points. */
  describe(column: number, excess: number, mean: number): Keyword | undefined;
}

/** For each cluster, the traits that most set it apart. */
export function findKeywords(traits: Traits, labels: Int32Array, clusters: number): string[][] {
  const { rows, width } = traits.points;
  const members = range(clusters).map((): number[] => []);
  for (const [row, label] of labels.entries()) {
    itemAt(members, label).push(row);
  }
  const totals = columnSums(traits.points, range(rows));
  return members.map((own) => {
    const others = Math.max(1, rows - own.length);
    const sums = columnSums(traits.points, own);
    const found = range(width).flatMap((column) => {
      const sum = itemAt(sums, column);
      const mean = sum / own.length;
      const excess = mean - (itemAt(totals, column) - sum) / others;
      return excess === 0 ? [] : (traits.describe(column, excess, mean) ?? []);
    });
    found.sort((left, right) => right.weight - left.weight);
    return found.slice(0, KEYWORDS).map(({ keyword }) => keyword);
  });
}

function columnSums(points: Points, rows: readonly number[]): Float64Array {
  const sums = new Float64Array(points.width);
  for (const row of rows) {
    forEachEntry(points, row, (column, value) => {
      sums[column] = (sums[column] ?? 0) + value;
    });
  }
  return sums;
}
