import * as z from "zod";
import { parseTable } from "../../schema/parse.js";
import { keepRows } from "../keep-rows.js";
import { keyColumns } from "../options.js";
import { ROW_BY_ROW } from "../partitioning.js";
import { fieldsNamed } from "../rows.js";
import { definePrepareStep, namesOf } from "../step.js";

export const dropInvalid = definePrepareStep({
  name: "dropInvalid",
  description: "Drops the rows with a value that the schema does not allow.",
  options: z.strictObject({
    columns: keyColumns.optional().describe("The columns to look at. All of them, if absent."),
  }),

  columns: ({ columns = [] }) => columns,
  plan(fields, { columns = namesOf(fields) }, context) {
    context.requireColumns(columns);
    const read = fieldsNamed(fields, columns);
    return {
      fields,
      partitioning: ROW_BY_ROW,
      async *run(batches) {
        for await (const raw of batches) {
          const { problems } = parseTable(raw, read);
          yield keepRows(raw, (row) => !problems.has(row), "with an invalid value", context);
        }
      },
    };
  },
});
