// Runs series steps on the next rows of one series, from what each remembers of the earlier ones.

import * as z from "zod";
import { itemAt, range, valueAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import type { Column } from "../table.js";
import { applySeriesSteps } from "./apply-steps.js";
import { cellsOf, rearrangeTyped, type TypedSeries } from "./steps/typed.js";
import type { StoredSeriesSteps } from "./stored-steps.js";
import type { Series } from "./types.js";

/** The earlier rows that one step still needs. Values are cells, since JSON has no NaN. */
export const stepMemory = z.array(
  z.strictObject({ time: z.number(), cells: z.record(z.string(), z.string()) }),
);

export type StepMemory = z.output<typeof stepMemory>;

/** `before` holds a memory for each step, or none at the start of the series. */
export function continueSeriesSteps(
  next: Series,
  stored: StoredSeriesSteps,
  before: readonly StepMemory[],
  log: DataLog,
): { series: Series; memories: StepMemory[] } {
  const memories: StepMemory[] = [];
  const series = applySeriesSteps(next, stored, log, (given, step, index) => {
    const { entry, options, context } = step;
    const earlier = before[index] ?? [];
    const joined = withEarlier(given, earlier, context.columns);
    const needed = entry.remembers?.(joined, options, context) ?? [];
    memories.push(memoryOf(takeRows(joined, needed), context.columns));
    const newest = range(joined.times.length).slice(earlier.length);
    return takeRows(entry.apply(joined, options, context), newest);
  });
  return { series, memories };
}

function takeRows(series: TypedSeries, rows: readonly number[]): TypedSeries {
  const offsets = Int32Array.of(0, rows.length);
  return rearrangeTyped(series, [0], { rows: Int32Array.from(rows), offsets });
}

function withEarlier(
  series: TypedSeries,
  earlier: StepMemory,
  names: readonly string[],
): TypedSeries {
  // Copies of the first row stand in for the columns that the step does not read.
  const padded = takeRows(series, [...earlier.map(() => 0), ...range(series.times.length)]);
  const columns = new Map(padded.columns);
  for (const name of names) {
    const cells = earlier.map((row) => row.cells[name] ?? "");
    columns.set(name, prepend(cells, valueAt(series.columns, name)));
  }
  const times = Float64Array.from([...earlier.map(({ time }) => time), ...series.times]);
  return { ...padded, columns, times };
}

function prepend(cells: readonly string[], column: Column): Column {
  if (column instanceof Float64Array) {
    const numbers = cells.map((cell) => (cell === "" ? Number.NaN : Number(cell)));
    return Float64Array.from([...numbers, ...column]);
  }
  return [...cells.map((cell) => cell || null), ...column];
}

function memoryOf({ times, columns }: TypedSeries, names: readonly string[]): StepMemory {
  const cells = names.map((name) => [name, cellsOf(valueAt(columns, name))] as const);
  return Array.from(times, (time, row) => ({
    time,
    cells: Object.fromEntries(cells.map(([name, column]) => [name, itemAt(column, row)])),
  }));
}
