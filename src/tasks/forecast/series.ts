// Rows in any order, gathered into series in the order of time.

import { counted, type DataLog, type RowProblem } from "../../data/log.js";
import type { Field } from "../../data/schema/field.js";
import { parseTable, placeOf } from "../../data/schema/parse.js";
import { numberColumn, originOf, type RawTable, rawColumn } from "../../data/table.js";
import { describePlace, escapeControls, quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";

export interface SeriesColumns {
  readonly by: readonly string[];
  /** Without one, steps are numbered from 1 in the file's order. */
  readonly time: Field | undefined;
}

export interface Step {
  readonly raw: RawTable;
  readonly row: number;
  /** Among all rows that were added. */
  readonly position: number;
  readonly time: number;
  /** The target, in its own units. */
  readonly value: number;
  /** The further channels, scaled. */
  readonly features: Float32Array;
}

export interface Series {
  readonly key: readonly string[];
  readonly steps: readonly Step[];
}

const NO_FEATURES = new Float32Array(0);

export class SeriesCollector {
  private readonly byKey = new Map<string, { key: string[]; steps: Step[] }>();
  private added = 0;

  constructor(
    private readonly columns: SeriesColumns,
    private readonly log: DataLog,
  ) {}

  /** `features` is [rows, channels]. */
  add(raw: RawTable, values: Float64Array, features: Float32Array = NO_FEATURES): void {
    const { by, time } = this.columns;
    const { table, problems } = parseTable(raw, time ? [time] : []);
    const times = time && numberColumn(table, time.name);
    const keyCells = by.map((name) => rawColumn(raw, name));
    const width = features.length / raw.rowCount;
    for (let row = 0; row < raw.rowCount; row++) {
      const position = this.added++;
      const key = keyCells.map((cells) => itemAt(cells, row).trim());
      const lacking = Number.isNaN(times?.[row]) ? time?.name : by[key.indexOf("")];
      if (lacking !== undefined) {
        const problem = problems.get(row) ?? unplaced(raw, row, lacking);
        this.log.reject({ ...problem, cells: cellsOf({ raw, row }) });
        continue;
      }
      const steps = this.stepsOf(key);
      steps.push({
        raw,
        row,
        position,
        time: times?.[row] ?? steps.length + 1,
        value: itemAt(values, row),
        features: width === 0 ? NO_FEATURES : features.subarray(row * width, (row + 1) * width),
      });
    }
  }

  /** In the order of their first rows. A row that repeats a time of its series is a bad row. */
  finish(): Series[] {
    return Array.from(this.byKey.values(), ({ key, steps }) => {
      const distinct: Step[] = [];
      for (const step of steps.toSorted((left, right) => left.time - right.time)) {
        const before = distinct.at(-1);
        if (before?.time === step.time) {
          this.log.reject(this.repeatedTime(key, before, step));
        } else {
          distinct.push(step);
        }
      }
      return { key, steps: distinct };
    });
  }

  private stepsOf(key: string[]): Step[] {
    const id = JSON.stringify(key);
    const series = this.byKey.get(id) ?? { key, steps: [] };
    this.byKey.set(id, series);
    return series.steps;
  }

  private repeatedTime(key: readonly string[], first: Step, again: Step): RowProblem {
    const column = this.columns.time?.name ?? "";
    const time = quote(cellOf(again, column));
    const other = key.length === 0 ? "name the series in data.sequence.by" : "correct its key";
    return {
      code: "duplicate-time",
      at: placeOf(again.raw, again.row, column),
      cells: cellsOf(again),
      message: `${nameOf(key)} has the time ${time} twice, first at ${describeStep(first)}`,
      hint: `Remove one of the rows or, if they belong to different series, ${other}.`,
    };
  }
}

function unplaced(raw: RawTable, row: number, column: string): RowProblem {
  return {
    code: "missing-value",
    at: placeOf(raw, row, column),
    message: "the value is missing, and it places the row in its series",
    hint: "Fill it in or remove the row.",
  };
}

function cellsOf({ raw, row }: Pick<Step, "raw" | "row">): string[] {
  return raw.cells.map((cells) => itemAt(cells, row));
}

export function cellOf({ raw, row }: Step, column: string): string {
  return itemAt(rawColumn(raw, column), row);
}

export function describeStep({ raw, row }: Step): string {
  return escapeControls(describePlace(originOf(raw, row)));
}

export function nameOf(key: readonly string[]): string {
  return key.length === 0 ? "the series" : `the series ${key.map(quote).join(", ")}`;
}

/** The series of at least `least` steps. Each row of the others is reported. */
export function longEnough(
  all: readonly Series[],
  { least, purpose }: { readonly least: number; readonly purpose: string },
  report: (problem: RowProblem) => void,
): Series[] {
  for (const { key, steps } of all.filter((series) => series.steps.length < least)) {
    for (const step of steps) {
      report({
        code: "short-series",
        at: originOf(step.raw, step.row),
        cells: cellsOf(step),
        message: `${nameOf(key)} has ${counted(steps.length, "step")}, and ${purpose} takes ${least}`,
        hint: "Give more of its past, or train with a shorter window.",
      });
    }
  }
  return all.filter(({ steps }) => steps.length >= least);
}
