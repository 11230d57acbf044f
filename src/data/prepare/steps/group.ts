import * as z from "zod";
import { planOutput, reducedColumns, reduceOptions } from "../group/outputs.js";
import { reduceGroups } from "../group/reduce.js";
import { keyColumns } from "../options.js";
import { keyedBy } from "../partitioning.js";
import { fieldsNamed, toBatches } from "../rows.js";
import { ascending } from "../sorting/keys.js";
import { definePrepareStep } from "../step.js";

export const group = definePrepareStep({
  name: "group",
  description: "Makes one row of all those with the same keys, in the order of the keys.",
  options: z.strictObject({
    by: keyColumns.describe("The keys. Rows that lack one form groups of their own."),
    reduce: z
      .array(reduceOptions)
      .min(1)
      .describe("The columns that follow the keys in the result."),
  }),

  columns: ({ by, reduce }) => [...by, ...reducedColumns(reduce)],
  plan(before, { by, reduce }, context) {
    context.requireColumns(by);
    const outputs = reduce.map((options) => planOutput(before, options, context));
    const fields = [...fieldsNamed(before, by), ...outputs.map(({ field }) => field)];
    const read = fieldsNamed(before, [...by, ...reducedColumns(outputs)]);
    return {
      fields,
      partitioning: { by: "ranges", keying: keyedBy(ascending(by), read, context.log) },
      run: (batches) =>
        toBatches(
          reduceGroups(batches, { fields: before, by, outputs }, context),
          context.file,
          fields,
        ),
    };
  },
});
