import * as z from "zod";
import { valueAt } from "../../../support/lists.js";
import { channelList } from "./options.js";
import { earlierRows, lastRows } from "./shift.js";
import { defineSeriesStep } from "./step.js";
import { pick, requireFreeName } from "./typed.js";

const distance = z.int().positive();

export const lag = defineSeriesStep({
  name: "lag",
  description: "Adds channels NAME_lagN with the values of N steps before, missing at the start.",
  options: z.strictObject({
    columns: channelList.optional().describe("The channels to copy. Defaults to all."),
    steps: z
      .union([distance, z.array(distance).min(1)])
      .default(1)
      .describe("How many steps to look back, or a list of such numbers."),
  }),

  columns: ({ columns }, channels) => columns ?? channels,
  remembers: (series, { steps }) => lastRows(series, Math.max(...[steps].flat())),
  apply(series, { steps }, context) {
    const columns = new Map(series.columns);
    for (const by of [steps].flat()) {
      const rows = earlierRows(series, by);
      for (const name of context.columns) {
        requireFreeName(columns.keys(), `${name}_lag${by}`, context);
        columns.set(`${name}_lag${by}`, pick(valueAt(series.columns, name), rows));
      }
    }
    return { ...series, columns };
  },
});
