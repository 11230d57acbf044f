import * as z from "zod";
import { itemAt, range, valueAt } from "../../../support/lists.js";
import type { Column } from "../../table.js";
import { wholeSeries } from "../select.js";
import { channelList, spanOf, timeSpan } from "./options.js";
import { defineSeriesStep } from "./step.js";
import { hasValue, pick, requireFreeName, type TypedSeries } from "./typed.js";

export const forwardFill = defineSeriesStep({
  name: "forwardFill",
  description: "Fills each missing value with the latest one before it in its series.",
  options: z.strictObject({
    columns: channelList.optional().describe("The channels to fill. Defaults to all."),
    limit: timeSpan.optional().describe("How long a value stays good. For ever, if absent."),
    wasMissing: z
      .boolean()
      .default(false)
      .describe("Adds channels NAME_missing: 1 where the value was missing, and else 0."),
    timeSince: timeSpan
      .optional()
      .describe(
        "Adds channels NAME_since: the time since the latest value or the series' start, in this unit, such as 1h.",
      ),
  }),

  columns: ({ columns }, channels) => columns ?? channels,
  readsTimes: ({ limit, timeSince }) => limit !== undefined || timeSince !== undefined,
  remembers(series, _options, { columns }) {
    const latest = columns.map((name) =>
      findLatest(series, valueAt(series.columns, name), Infinity).sources.at(-1),
    );
    // Until a channel has a value, its time counts from the first step.
    return range(series.times.length).filter((row) => row === 0 || latest.includes(row));
  },
  apply(series, { limit, wasMissing, timeSince }, context) {
    const longest = limit === undefined ? Infinity : spanOf(limit, series, context);
    const unit = timeSince === undefined ? undefined : spanOf(timeSince, series, context);
    const columns = new Map(series.columns);
    const add = (name: string, values: Float64Array): void => {
      requireFreeName(columns.keys(), name, context);
      columns.set(name, values);
    };
    for (const name of context.columns) {
      const column = valueAt(series.columns, name);
      const { sources, ages, missing } = findLatest(series, column, longest);
      columns.set(name, pick(column, sources));
      if (wasMissing) {
        add(`${name}_missing`, missing);
      }
      if (unit !== undefined) {
        const inUnits = ages.map((age) => age / unit);
        add(`${name}_since`, inUnits);
      }
    }
    return { ...series, columns };
  },
});

/** For each step: the step whose value it takes or -1, and how long ago the latest value was. */
function findLatest(
  series: TypedSeries,
  column: Column,
  longest: number,
): { sources: Int32Array; ages: Float64Array; missing: Float64Array } {
  const { times } = series;
  const sources = new Int32Array(times.length);
  const ages = new Float64Array(times.length);
  const missing = new Float64Array(times.length);
  for (const { start, end } of wholeSeries(series)) {
    let latest = -1;
    for (let row = start; row < end; row++) {
      latest = hasValue(column, row) ? row : latest;
      const age = itemAt(times, row) - itemAt(times, Math.max(latest, start));
      sources[row] = age > longest ? -1 : latest;
      ages[row] = age;
      missing[row] = latest === row ? 0 : 1;
    }
  }
  return { sources, ages, missing };
}
