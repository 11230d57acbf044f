import * as z from "zod";
import { itemAt } from "../../../support/lists.js";
import { pickNumbers } from "../select.js";
import { channelList } from "./options.js";
import { earlierRows, lastRows } from "./shift.js";
import { defineSeriesStep } from "./step.js";
import { chosenNumbers, requireFreeName } from "./typed.js";

export const difference = defineSeriesStep({
  name: "difference",
  description: "Adds channels NAME_diffN with the change over N steps, missing at the start.",
  options: z.strictObject({
    columns: channelList.optional().describe("The channels of numbers. Defaults to all."),
    steps: z.int().positive().default(1).describe("How many steps to look back."),
    replace: z.boolean().default(false).describe("Puts the changes in place of the values."),
  }),

  columns: ({ columns }, channels) => columns ?? channels,
  remembers: (series, { steps }) => lastRows(series, steps),
  apply(series, { columns: named, steps, replace }, context) {
    const columns = new Map(series.columns);
    const rows = earlierRows(series, steps);
    for (const [name, values] of chosenNumbers(series, named, context)) {
      const changes = pickNumbers(values, rows).map((before, row) => itemAt(values, row) - before);
      const result = replace ? name : `${name}_diff${steps}`;
      requireFreeName(replace ? [] : columns.keys(), result, context);
      columns.set(result, changes);
    }
    return { ...series, columns };
  },
});
