import { expressionOption } from "../../expressions/option.js";
import { keepRows } from "../keep-rows.js";
import { ROW_BY_ROW } from "../partitioning.js";
import { fieldsNamed, readValid } from "../rows.js";
import { definePrepareStep } from "../step.js";

export const filter = definePrepareStep({
  name: "filter",
  description: "Keeps the rows for which a condition is true.",
  options: expressionOption.describe(
    "The condition. A row for which it is false or missing is dropped.",
  ),

  async columns(text, path) {
    const { columnsNamedIn } = await import("../../expressions/index.js");
    return columnsNamedIn(text, path);
  },
  async plan(fields, text, context) {
    const { compileCondition } = await import("../../expressions/index.js");
    const condition = compileCondition(text, fields, context.path);
    const read = fieldsNamed(fields, condition.columns);
    return {
      fields,
      partitioning: ROW_BY_ROW,
      async *run(batches) {
        for await (const batch of batches) {
          const { raw, table } = readValid(batch, read, context.log);
          const truths = condition.evaluate(table, raw.rowCount);
          yield keepRows(raw, (row) => truths[row] === 1, "for not meeting the condition", context);
        }
      },
    };
  },
});
