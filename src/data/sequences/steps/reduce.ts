import * as z from "zod";
import { withColumn } from "../columns.js";
import { wholeSeries } from "../select.js";
import { reduceRange } from "./merge.js";
import { aggregate, channelList } from "./options.js";
import { defineSeriesStep } from "./step.js";
import { cellsOf, chosenNumbers, requireFreeName } from "./typed.js";

const summary = z.enum([...aggregate.options, "count", "range", "deviation", "variance"]);

export const reduce = defineSeriesStep({
  name: "reduce",
  description: "Adds static columns NAME_OP that sum up a channel over its whole series.",
  options: z.strictObject({
    columns: channelList.optional().describe("The channels of numbers. Defaults to all."),
    ops: z.array(summary).min(1).describe("The reductions. They skip missing values."),
  }),

  columns: ({ columns }, channels) => columns ?? channels,
  apply(series, { columns: named, ops }, context) {
    const pieces = wholeSeries(series);
    let { statics } = series;
    for (const [name, values] of chosenNumbers(series, named, context)) {
      for (const op of ops) {
        requireFreeName([...statics.names, ...series.columns.keys()], `${name}_${op}`, context);
        const results = pieces.map(({ start, end }) => reduceRange(op, values, start, end));
        statics = withColumn(statics, `${name}_${op}`, cellsOf(new Float64Array(results)));
      }
    }
    return { ...series, statics };
  },
});
