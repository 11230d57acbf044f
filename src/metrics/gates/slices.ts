import { sortedLabels } from "../../data/categories.js";
import { looksMissing } from "../../data/schema/spellings.js";
import { firstAtLeast, itemAt, valueAt } from "../../support/lists.js";

const MISSING = "(missing)";
const OTHER = "(other)";
/** Numbers with more different values than this are cut into ranges. */
const MOST_NUMBERS = 12;
const MOST_SLICES = 50;
const RANGES = 4;

/** The positions of rows, by the value that they share. */
export type RowsByValue = ReadonlyMap<string, readonly number[]>;

export function rowsByValue(cells: readonly string[]): RowsByValue {
  const groups = new Map<string, number[]>();
  for (const [row, cell] of cells.entries()) {
    const value = cell.trim() || MISSING;
    const rows = groups.get(value) ?? [];
    rows.push(row);
    groups.set(value, rows);
  }
  return groups;
}

/** The slices to report: each value or, where those are many, ranges or the commonest ones. */
export function slicesOf(groups: RowsByValue): RowsByValue {
  const isMissing = (value: string): boolean => value === MISSING || looksMissing(value);
  const values = [...groups.keys()];
  const present = values.filter((value) => !isMissing(value));
  const merged = (some: readonly string[]): number[] =>
    some.flatMap((value) => valueAt(groups, value)).sort((one, other) => one - other);
  const slices = new Map<string, readonly number[]>();
  if (present.length > MOST_NUMBERS && present.every((value) => Number.isFinite(Number(value)))) {
    for (const range of inRanges(present, groups)) {
      const ends = new Set([itemAt(range, 0), itemAt(range, -1)]);
      slices.set([...ends].join(" to "), merged(range));
    }
    slices.set(MISSING, merged(values.filter(isMissing)));
  } else {
    values.sort((one, other) => valueAt(groups, other).length - valueAt(groups, one).length);
    const shown = values.slice(0, MOST_SLICES);
    const named = sortedLabels(shown.filter((value) => value !== MISSING));
    for (const value of [...named, ...shown.filter((one) => one === MISSING)]) {
      slices.set(value, valueAt(groups, value));
    }
    slices.set(OTHER, [...(slices.get(OTHER) ?? []), ...merged(values.slice(MOST_SLICES))]);
  }
  return new Map([...slices].filter(([, rows]) => rows.length > 0));
}

/** Runs of rising numbers, with about equally many rows in each. */
function inRanges(numbers: readonly string[], groups: RowsByValue): string[][] {
  const rising = numbers.toSorted((one, other) => Number(one) - Number(other));
  let rows = 0;
  const rowsSoFar = Float64Array.from(rising, (value) => {
    rows += valueAt(groups, value).length;
    return rows;
  });
  const ranges: string[][] = [];
  let start = 0;
  for (let range = 1; range <= RANGES; range++) {
    const end = firstAtLeast(rowsSoFar, (range * rows) / RANGES) + 1;
    ranges.push(rising.slice(start, end));
    start = end;
  }
  return ranges.filter(({ length }) => length > 0);
}
