import * as z from "zod";
import { sortKeys } from "../options.js";
import { keyedBy } from "../partitioning.js";
import { fieldsNamed, type Row, toBatches } from "../rows.js";
import { sortRows } from "../sorting/sort-rows.js";
import { type Batches, computedField, definePrepareStep } from "../step.js";

export const rank = definePrepareStep({
  name: "rank",
  description: "Sorts the rows, and adds each one's place, counted from 0.",
  options: z.strictObject({
    orderBy: sortKeys.describe("The columns to order by. Missing values come last."),
    as: z.string().min(1).default("rank").describe("The new column."),
    ties: z
      .enum(["inOrder", "shared"])
      .default("inOrder")
      .describe("Whether equal rows get places in their order, or all that of the first."),
  }),

  columns: ({ orderBy }) => orderBy.map(({ column }) => column),
  plan(before, { orderBy: keys, as, ties }, context) {
    const columns = keys.map(({ column }) => column);
    context.requireColumns(columns);
    const fields = [...before, computedField({ name: as, type: "long" })];

    async function* ranked(batches: Batches): AsyncGenerator<Row, void> {
      let previous: string | undefined;
      let place = 0;
      let count = 0;
      for await (const { key, item } of sortRows(batches, before, { keys }, context)) {
        place = ties === "shared" && key === previous ? place : count;
        previous = key;
        count += 1;
        yield { ...item, cells: [...item.cells, String(place)] };
      }
    }

    const keying = keyedBy(keys, fieldsNamed(before, columns), context.log);
    return {
      fields,
      partitioning: { by: "ranges", keying, counter: { column: as, counts: "rows" } },
      run: (batches) => toBatches(ranked(batches), context.file, fields),
    };
  },
});
