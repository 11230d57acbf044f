import * as z from "zod";
import { keepRows } from "../keep-rows.js";
import { keyColumns } from "../options.js";
import { ROW_BY_ROW } from "../partitioning.js";
import { fieldsNamed, readValid } from "../rows.js";
import { isMissing } from "../sorting/keys.js";
import { definePrepareStep, namesOf } from "../step.js";

export const dropMissing = definePrepareStep({
  name: "dropMissing",
  description: "Drops the rows that lack a value.",
  options: z.strictObject({
    columns: keyColumns.optional().describe("The columns to look at. All of them, if absent."),
  }),

  columns: ({ columns = [] }) => columns,
  plan(fields, { columns = namesOf(fields) }, context) {
    context.requireColumns(columns);
    // This step is the cure for a gap in a column that allows none.
    const read = fieldsNamed(fields, columns).map((field) => ({ ...field, nullable: true }));
    return {
      fields,
      partitioning: ROW_BY_ROW,
      async *run(batches) {
        for await (const batch of batches) {
          const { raw, table } = readValid(batch, read, context.log);
          const values = [...table.values()];
          const isComplete = (row: number): boolean =>
            !values.some((column) => isMissing(column[row]));
          yield keepRows(raw, isComplete, "with a missing value", context);
        }
      },
    };
  },
});
