import * as z from "zod";
import { keyColumns } from "../options.js";
import { keyedBy } from "../partitioning.js";
import { fieldsNamed, type Row, toBatches } from "../rows.js";
import { ascending, encodeValue } from "../sorting/keys.js";
import { type NumberedRow, sortRows } from "../sorting/sort-rows.js";
import type { Entry } from "../sorting/sorter.js";
import { type Batches, definePrepareStep, namesOf } from "../step.js";

export const deduplicate = definePrepareStep({
  name: "deduplicate",
  description: "Keeps one of each set of rows with equal values, in its place.",
  options: z.strictObject({
    by: keyColumns.optional().describe("The columns to compare. All of them, if absent."),
    keep: z.enum(["first", "last"]).default("first").describe("Which of the equal rows stays."),
  }),

  columns: ({ by = [] }) => by,
  plan(fields, { by = namesOf(fields), keep }, context) {
    context.requireColumns(by);
    const order = { keys: ascending(by), gathersOnly: true };

    async function* distinct(batches: Batches): AsyncGenerator<Row, void> {
      const survivors = context.sorter<Row>();
      const survive = ({ item }: Entry<NumberedRow>): Promise<void> =>
        survivors.add({ key: encodeValue(item.position), rank: "", item });
      let chosen: Entry<NumberedRow> | undefined;
      let repeats = 0;
      for await (const entry of sortRows(batches, fields, order, context)) {
        if (chosen?.key === entry.key) {
          repeats += 1;
          chosen = keep === "last" ? entry : chosen;
          continue;
        }
        if (chosen !== undefined) {
          await survive(chosen);
        }
        chosen = entry;
      }
      if (chosen !== undefined) {
        await survive(chosen);
      }
      context.count("dropped", repeats, (rows) => `dropped ${rows} equal to another`);
      yield* survivors.items();
    }

    const keying = keyedBy(order.keys, fieldsNamed(fields, by), context.log);
    return {
      fields,
      partitioning: { by: "hash", keying },
      run: (batches) => toBatches(distinct(batches), context.file, fields),
    };
  },
});
