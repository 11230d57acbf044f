// Deals rows of (time, parameter, value) to channels.

import type * as z from "zod";
import { quote } from "../../../support/errors.js";
import { itemAt, range, valueAt } from "../../../support/lists.js";
import { counted, type DataLog } from "../../log.js";
import { placeOf } from "../../schema/parse.js";
import { type Column, textColumn } from "../../table.js";
import { otherPlace } from "../assemble.js";
import { withColumn } from "../columns.js";
import { rearrange, wholeSeries } from "../select.js";
import { reduceRange } from "./merge.js";
import type { aggregate } from "./options.js";
import type { StepContext } from "./step.js";
import { cellsOf, hasValue, numbersOf, pick, type TypedSeries } from "./typed.js";

interface Plan {
  readonly names: string;
  readonly values: string;
  readonly aggregate?: z.output<typeof aggregate> | undefined;
  readonly channels: readonly string[];
  readonly statics: readonly string[];
  readonly ignore: readonly string[];
  /** Other columns, such as labels per step, which must agree at each time. */
  readonly carried: readonly string[];
}

/** For each old row, the new step and the series that it belongs to. */
interface Moments {
  readonly stepOf: Int32Array;
  readonly seriesOf: Int32Array;
  /** The first old row of each new step. */
  readonly rows: Int32Array;
  readonly offsets: Int32Array;
}

interface Work {
  readonly series: TypedSeries;
  readonly moments: Moments;
  readonly log: DataLog;
}

export function pivotSeries(series: TypedSeries, plan: Plan, context: StepContext): TypedSeries {
  const moments = findMoments(series);
  const work = { series, moments, log: context.log };
  const values = numbersOf(series, plan.values, context);
  const rowsByName = rowsOfParameters(work, plan, values);
  const columns = new Map<string, Column>();
  for (const name of plan.channels) {
    columns.set(name, channelOf(work, { name, values, rows: valueAt(rowsByName, name) }, plan));
  }
  for (const name of plan.carried) {
    const column = valueAt(series.columns, name);
    const rows = range(column.length).filter((row) => hasValue(column, row));
    columns.set(name, pick(column, soleRows(work, { name, values: column, rows }, "time")));
  }
  const pivoted = rearrange(series, range(series.keys.length), moments);
  let { statics } = pivoted;
  for (const name of plan.statics) {
    const rows = soleRows(work, { name, values, rows: valueAt(rowsByName, name) }, "series");
    statics = withColumn(statics, name, cellsOf(pick(values, rows)));
  }
  return { ...pivoted, statics, columns };
}

function findMoments(series: TypedSeries): Moments {
  const { times } = series;
  const stepOf = new Int32Array(times.length);
  const seriesOf = new Int32Array(times.length);
  const rows: number[] = [];
  const offsets = [0];
  for (const { series: index, start, end } of wholeSeries(series)) {
    for (let row = start; row < end; row++) {
      if (row === start || times[row] !== times[row - 1]) {
        rows.push(row);
      }
      stepOf[row] = rows.length - 1;
    }
    seriesOf.fill(index, start, end);
    offsets.push(rows.length);
  }
  return { stepOf, seriesOf, rows: new Int32Array(rows), offsets: new Int32Array(offsets) };
}

/** The rows with a value, for each wanted parameter. */
function rowsOfParameters(
  { series, log }: Work,
  plan: Plan,
  values: Float64Array,
): Map<string, number[]> {
  const names = textColumn(series.columns, plan.names);
  const wanted = [...plan.channels, ...plan.statics];
  const rowsByName = new Map(wanted.map((name): [string, number[]] => [name, []]));
  for (let row = 0; row < names.length; row++) {
    const name = names[row] ?? null;
    if (Number.isNaN(values[row])) {
      continue;
    }
    if (name === null) {
      log.reject({
        code: "missing-value",
        at: placeOf(series.steps, row, plan.names),
        message: "the parameter is missing, so the value belongs to no channel",
        hint: "Fill it in.",
      });
      continue;
    }
    const rows = rowsByName.get(name);
    rows?.push(row);
    if (rows === undefined && !plan.ignore.includes(name)) {
      log.tally("unseen-parameter", name, 1, (count) => {
        return `no training series has the parameter ${quote(name)}, so pivot leaves out its ${counted(count, "value")}`;
      });
    }
  }
  return rowsByName;
}

interface Readings<Values extends Column> {
  readonly name: string;
  readonly values: Values;
  readonly rows: readonly number[];
}

function channelOf(work: Work, readings: Readings<Float64Array>, plan: Plan): Float64Array {
  const { stepOf, rows: steps } = work.moments;
  const { values, rows } = readings;
  const channel = new Float64Array(steps.length).fill(Number.NaN);
  let end = 0;
  for (let start = 0; start < rows.length; start = end) {
    const first = itemAt(rows, start);
    const step = itemAt(stepOf, first);
    end = start + 1;
    while (end < rows.length && stepOf[itemAt(rows, end)] === step) {
      end++;
    }
    channel[step] = itemAt(values, first);
    if (end - start === 1) {
      continue;
    }
    const repeated = rows.slice(start, end);
    if (plan.aggregate === undefined) {
      for (const row of repeated.slice(1)) {
        rejectSecond(work, readings.name, { first, row }, "repeat");
      }
    } else {
      const repeats = repeated.map((row) => itemAt(values, row));
      channel[step] = reduceRange(plan.aggregate, repeats);
    }
  }
  return channel;
}

/** The row that gives the value of each time or each series, or -1. Others must agree with it. */
function soleRows(work: Work, readings: Readings<Column>, scope: "time" | "series"): Int32Array {
  const { moments, series } = work;
  const owners = scope === "time" ? moments.stepOf : moments.seriesOf;
  const chosen = new Int32Array(scope === "time" ? moments.rows.length : series.keys.length);
  chosen.fill(-1);
  for (const row of readings.rows) {
    const owner = itemAt(owners, row);
    const first = itemAt(chosen, owner);
    if (first < 0) {
      chosen[owner] = row;
    } else if (readings.values[first] !== readings.values[row]) {
      rejectSecond(work, readings.name, { first, row }, scope);
    }
  }
  return chosen;
}

const CLASHES = {
  repeat: {
    code: "duplicate-time",
    hint: "Remove one, or say how to merge them with pivot's aggregate, such as mean or last.",
  },
  time: {
    code: "duplicate-time",
    hint: "A column beside the pivoted ones needs one value for each time: correct it, or remove it.",
  },
  series: { code: "static-varies", hint: "Correct one, or take it out of pivot's static." },
};

function rejectSecond(
  { series, moments, log }: Work,
  name: string,
  { first, row }: { first: number; row: number },
  clash: keyof typeof CLASHES,
): void {
  const key = quote(itemAt(series.keys, itemAt(moments.seriesOf, row)));
  const when = clash === "series" ? "" : ` at ${quote(itemAt(series.stamps, row))}`;
  log.reject({
    ...CLASHES[clash],
    at: placeOf(series.steps, row, name),
    message: `series ${key} has two values of ${quote(name)}${when}, here and ${otherPlace(series.steps, first, row)}`,
  });
}
