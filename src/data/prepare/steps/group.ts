import * as z from "zod";
import { fieldNamed, type Schema } from "../../schema/field.js";
import { type Output, reduceGroups } from "../group/reduce.js";
import { type Reduction, type ReductionName, reductions } from "../group/reductions.js";
import { keyColumns } from "../options.js";
import { fieldsNamed, toBatches } from "../rows.js";
import { computedField, definePrepareStep, type PrepareContext } from "../step.js";

const reduceOptions = z
  .strictObject({
    op: z
      .enum(Object.keys(reductions) as ReductionName[])
      .describe("The reduction. It skips missing values."),
    column: z.string().optional().describe("The column to reduce. Without one, count counts rows."),
    as: z.string().min(1).optional().describe("The result's name. Defaults to op(column)."),
    separator: z
      .string()
      .optional()
      .describe("What join puts between values. Defaults to a comma."),
  })
  .refine(({ op, column }) => column !== undefined || op === "count", {
    error: "every reduction but count needs a column",
    path: ["op"],
  })
  .refine(({ op, separator }) => separator === undefined || op === "join", {
    error: "only join takes a separator",
    path: ["separator"],
  });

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

  plan(before, { by, reduce }, context) {
    context.requireColumns(by);
    const outputs = reduce.map((options) => planOutput(before, options, context));
    const fields = [...fieldsNamed(before, by), ...outputs.map(({ field }) => field)];
    return {
      fields,
      run: (batches) =>
        toBatches(
          reduceGroups(batches, { fields: before, by, outputs }, context),
          context.file,
          fields,
        ),
    };
  },
});

function planOutput(
  fields: Schema,
  options: z.infer<typeof reduceOptions>,
  context: PrepareContext,
): Output {
  const { op, column, separator = "," } = options;
  const reduction: Reduction = reductions[op];
  const name = options.as ?? (column === undefined ? op : `${op}(${column})`);
  const output = { column, reduction, separator };
  if (column === undefined) {
    return { ...output, field: computedField({ name, type: "long" }) };
  }
  context.requireColumns([column], reduction.accepts);
  const source = fieldNamed(fields, column);
  if (reduction.gives === "same") {
    return { ...output, field: { ...source, name } };
  }
  const whole = source.type === "double" ? "double" : "long";
  const type = reduction.gives === "whole" ? whole : reduction.gives;
  return { ...output, field: computedField({ name, type }) };
}
