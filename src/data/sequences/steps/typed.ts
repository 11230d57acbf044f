// Series as the steps see them: on columns of numbers, where a step has asked for those.

import { ConfigError, quote } from "../../../support/errors.js";
import { itemAt, valueAt } from "../../../support/lists.js";
import type { Column, RawTable, Table } from "../../table.js";
import { onlyColumns } from "../columns.js";
import { pickNumbers, rearrange } from "../select.js";
import type { Series } from "../types.js";
import type { StepContext } from "./step.js";

/** `steps` keeps only each step's file and line. */
export interface TypedSeries extends Series {
  readonly columns: Table;
}

export function toTyped(series: Series): TypedSeries {
  const { names, cells } = series.steps;
  const columns = new Map(names.map((name, index) => [name, itemAt(cells, index)]));
  return { ...series, steps: onlyColumns(series.steps, []), columns };
}

export function fromTyped(typed: TypedSeries): Series {
  const { columns, ...series } = typed;
  return { ...series, steps: cellTable(typed, [...columns.keys()]) };
}

export function cellTable({ steps, columns }: TypedSeries, names: readonly string[]): RawTable {
  return { ...steps, names, cells: names.map((name) => cellsOf(valueAt(columns, name))) };
}

export function cellsOf(column: Column): string[] {
  if (!(column instanceof Float64Array)) {
    return column.map((cell) => cell ?? "");
  }
  const cells: string[] = [];
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    // Filled channels repeat their values, which then share one string.
    const repeated = value === column[row - 1] ? cells[row - 1] : undefined;
    cells.push(repeated ?? (Number.isNaN(value) ? "" : String(value)));
  }
  return cells;
}

export function hasValue(column: Column, row: number): boolean {
  const value = column[row];
  return typeof value === "number" ? !Number.isNaN(value) : Boolean(value);
}

/** A negative row gives a missing value. */
export function pick(column: Column, rows: Int32Array): Column {
  if (column instanceof Float64Array) {
    return pickNumbers(column, rows);
  }
  return Array.from(rows, (row) => column[row] ?? null);
}

export function rearrangeTyped(
  series: TypedSeries,
  owners: readonly number[],
  steps: { rows: Int32Array; offsets: Int32Array },
): TypedSeries {
  const picked = [...series.columns].map(([name, column]): [string, Column] => {
    return [name, pick(column, steps.rows)];
  });
  return { ...rearrange(series, owners, steps), columns: new Map(picked) };
}

export function numbersOf(series: TypedSeries, name: string, { path }: StepContext): Float64Array {
  const column = valueAt(series.columns, name);
  if (column instanceof Float64Array) {
    return column;
  }
  throw new ConfigError({
    code: "wrong-column-type",
    path,
    message: `this step needs numbers, but ${quote(name)} holds something else`,
    hint: "Name other columns, or declare this one double in the schema to find the cells at fault.",
  });
}

/** The channels that the config names, or else all that hold numbers. */
export function chosenNumbers(
  series: TypedSeries,
  named: readonly string[] | undefined,
  context: StepContext,
): [name: string, values: Float64Array][] {
  const isNumbers = (name: string): boolean => series.columns.get(name) instanceof Float64Array;
  const numeric = context.columns.filter(isNumbers);
  const chosen = named ?? (numeric.length > 0 ? numeric : context.columns);
  return chosen.map((name) => [name, numbersOf(series, name, context)]);
}

/** Refuses a new column whose name is taken. */
export function requireFreeName(
  taken: Iterable<string>,
  name: string,
  { path }: StepContext,
): void {
  if ([...taken].includes(name)) {
    throw new ConfigError({
      code: "duplicate-column",
      path,
      message: `this step makes a column ${quote(name)}, and there is one already`,
      hint: "Rename the other column, or remove the step that makes it twice.",
    });
  }
}
