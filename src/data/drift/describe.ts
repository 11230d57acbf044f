import { itemAt, valueAt } from "../../support/lists.js";
import { clamp } from "../../support/numbers.js";
import type { Pipeline } from "../pipeline.js";
import { type RawRows, rowsAt } from "../row-store.js";
import { type Field, isText } from "../schema/field.js";
import { parseTable } from "../schema/parse.js";
import type { Column } from "../table.js";
import { BinCounter, type Bins, type ColumnStatistics, STATISTICS_VERSION } from "./statistics.js";

const [FEWEST_ROWS, MOST_ROWS, MOST_CELLS] = [1000, 20_000, 1e6];
const NUMBER_BINS = 10;
const MOST_CATEGORIES = 20;
/** A rarer value might point to a person, and its share would be mostly chance. */
const FEWEST_OF_CATEGORY = 5;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Bins the columns that a model reads, from a sample of its training rows. */
export async function describeColumns(
  rows: RawRows,
  pipeline: Pipeline,
): Promise<ColumnStatistics> {
  const { schema, carried = [] } = pipeline.toJSON();
  const read = new Set(pipeline.neededColumns({ target: true }));
  // Later data has later times, which is no drift.
  const fields = schema.filter(
    ({ name, type }) => read.has(name) && !carried.includes(name) && type !== "time",
  );
  const size = clamp(Math.floor(MOST_CELLS / fields.length), FEWEST_ROWS, MOST_ROWS);
  const parts = new Map(fields.map(({ name }): [string, Column[]] => [name, []]));
  for await (const batch of rowsAt(rows, evenSample(rows.rowCount, size)).batches()) {
    for (const [name, column] of parseTable(batch, fields).table) {
      valueAt(parts, name).push(column);
    }
  }
  const columns = fields.map((field) => {
    const values = valueAt(parts, field.name);
    const bins = binsFor(field, values);
    const counter = new BinCounter(bins);
    for (const part of values) {
      counter.add(part);
    }
    return { name: field.name, ...bins, counts: counter.counts };
  });
  return { version: STATISTICS_VERSION, columns };
}

/** One row from each equal stretch, at a place that keeps out of step with any period in the data. */
function evenSample(rowCount: number, size: number): Int32Array {
  const count = Math.min(rowCount, size);
  const startOf = (stretch: number): number => Math.floor((stretch * rowCount) / count);
  return new Int32Array(count).map((_, stretch) => {
    const length = startOf(stretch + 1) - startOf(stretch);
    return startOf(stretch) + Math.floor(((stretch * GOLDEN_RATIO) % 1) * length);
  });
}

function binsFor({ type }: Field, parts: readonly Column[]): Bins {
  if (isText(type)) {
    // Of free text and identifiers, only the share that is missing is kept.
    return { categories: type === "categorical" ? commonCategories(parts) : [] };
  }
  const numbers = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
  let filled = 0;
  for (const part of parts.filter((one) => one instanceof Float64Array)) {
    numbers.set(part, filled);
    filled += part.length;
  }
  // Sorting puts NaN last.
  numbers.sort();
  const present = numbers.findLastIndex((value) => !Number.isNaN(value)) + 1;
  return { cuts: cutsOf(numbers.subarray(0, present)) };
}

function commonCategories(parts: readonly Column[]): string[] {
  const counts = new Map<string, number>();
  for (const part of parts) {
    for (const value of part) {
      if (typeof value === "string") {
        counts.set(value, (counts.get(value) ?? 0) + 1);
      }
    }
  }
  const common = [...counts].filter(([, count]) => count >= FEWEST_OF_CATEGORY);
  common.sort(([, one], [, other]) => other - one);
  return common.slice(0, MOST_CATEGORIES).map(([category]) => category);
}

/** Cuts near the deciles, between values and never on one. A very common value has its own bin. */
function cutsOf(sorted: Float64Array): number[] {
  const [least, most] = [sorted[0], sorted.at(-1)];
  if (least === undefined) {
    return [];
  }
  if (least === most) {
    const gap = Math.abs(least) / 1024 || 1e-9;
    return [least - gap, least + gap].filter(Number.isFinite);
  }
  const binRows = sorted.length / NUMBER_BINS;
  const starts = new Set<number>();
  for (let bin = 1; bin < NUMBER_BINS; bin++) {
    const value = itemAt(sorted, Math.ceil(bin * binRows) - 1);
    const [first, end] = [sorted.indexOf(value), sorted.lastIndexOf(value) + 1];
    if (end - first >= binRows) {
      starts.add(first);
    }
    starts.add(end);
  }
  return [...starts]
    .filter((start) => start > 0 && start < sorted.length)
    .map((start) => roundNumberBetween(itemAt(sorted, start - 1), itemAt(sorted, start)));
}

function roundNumberBetween(lower: number, upper: number): number {
  const middle = lower / 2 + upper / 2;
  for (let digits = 1; digits < 17; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    if (Math.abs(rounded - middle) < (upper - lower) / 4) {
      return rounded;
    }
  }
  return middle;
}
