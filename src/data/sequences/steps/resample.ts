import * as z from "zod";
import { offsetsOf } from "../../../graph/series.js";
import { quote, UserError } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import { type Column, originOf, selectRows } from "../../table.js";
import { formatTimes } from "../clock.js";
import { wholeSeries } from "../select.js";
import { reduceRange } from "./merge.js";
import { aggregate, spanOf, timeSpan } from "./options.js";
import { defineSeriesStep } from "./step.js";
import { hasValue, pick, type TypedSeries } from "./typed.js";

const MOST_STEPS_OF_A_SERIES = 10_000_000;
/** Keeps 0.3 in the fourth bin of 0.1, although the quotient is just under 3. */
const SLACK = 1e-9;

interface Grid {
  readonly offsets: Int32Array;
  readonly times: Float64Array;
  /** Bin `i` holds the old steps from `bounds[i]` to just before `bounds[i + 1]`. */
  readonly bounds: Int32Array;
}

export const resample = defineSeriesStep({
  name: "resample",
  description: "Puts each series on a regular grid of time. An empty interval has missing values.",
  options: z.strictObject({
    every: timeSpan.describe("The length of an interval, such as 1h. One starts at time 0."),
    aggregate: aggregate
      .default("mean")
      .describe("Merges the numbers in an interval. Text and labels take the last value."),
  }),
  merges: true,

  columns: (_, channels) => channels,
  apply(series, options, context) {
    const grid = layGrid(series, spanOf(options.every, series, context));
    const { offsets, times, bounds } = grid;
    const merged = [...series.columns].map(([name, column]): [string, Column] => {
      if (!(column instanceof Float64Array)) {
        return [name, pick(column, lastRows(column, grid))];
      }
      const values = times.map((_, bin) => {
        return reduceRange(options.aggregate, column, bounds[bin], bounds[bin + 1]);
      });
      return [name, values];
    });
    // An empty interval is traced to the next step of the source.
    const steps = selectRows(series.steps, bounds.subarray(0, -1));
    const stamps = formatTimes(times, series.clock);
    return { ...series, offsets, times, stamps, steps, columns: new Map(merged) };
  },
});

function layGrid(series: TypedSeries, every: number): Grid {
  const binOf = (row: number): number => Math.floor(itemAt(series.times, row) / every + SLACK);
  const pieces = wholeSeries(series);
  const lengths = pieces.map(({ start, end }) => binOf(end - 1) - binOf(start) + 1);
  const tooLong = lengths.findIndex((length) => length > MOST_STEPS_OF_A_SERIES);
  if (tooLong >= 0) {
    throw new UserError({
      code: "grid-too-fine",
      at: originOf(series.steps, itemAt(pieces, tooLong).end - 1),
      message: `resample would give series ${quote(itemAt(series.keys, tooLong))} ${lengths[tooLong]} steps, and the limit is ${MOST_STEPS_OF_A_SERIES}`,
      hint: "Choose a longer interval, or correct a first or last time that is far off.",
    });
  }
  const offsets = offsetsOf(lengths);
  const times = new Float64Array(itemAt(offsets, -1));
  const bounds = new Int32Array(times.length + 1);
  let next = 0;
  for (const { start, end } of pieces) {
    for (let bin = binOf(start), row = start; row < end; bin++) {
      while (row < end && binOf(row) <= bin) {
        row++;
      }
      times[next] = Number.isInteger(every) ? bin * every : Number((bin * every).toPrecision(15));
      bounds[++next] = row;
    }
  }
  return { offsets, times, bounds };
}

/** The last step of each bin that has a value, or -1. */
function lastRows(column: Column, { bounds }: Grid): Int32Array {
  return bounds.subarray(1).map((end, bin) => {
    for (let row = end - 1; row >= itemAt(bounds, bin); row--) {
      if (hasValue(column, row)) {
        return row;
      }
    }
    return -1;
  });
}
