import { sortKeys } from "../options.js";
import { keyedBy } from "../partitioning.js";
import { fieldsNamed, type Row, toBatches } from "../rows.js";
import { sortRows } from "../sorting/sort-rows.js";
import { type Batches, definePrepareStep } from "../step.js";

export const sort = definePrepareStep({
  name: "sort",
  description: "Orders the rows. Equal rows keep their order, and missing values come last.",
  options: sortKeys.describe("The columns to order by, the most important first."),

  columns: (keys) => keys.map(({ column }) => column),
  plan(fields, keys, context) {
    const columns = keys.map(({ column }) => column);
    context.requireColumns(columns);
    async function* sorted(batches: Batches): AsyncGenerator<Row, void> {
      for await (const { item } of sortRows(batches, fields, { keys }, context)) {
        yield item;
      }
    }
    const keying = keyedBy(keys, fieldsNamed(fields, columns), context.log);
    return {
      fields,
      partitioning: { by: "ranges", keying },
      run: (batches) => toBatches(sorted(batches), context.file, fields),
    };
  },
});
