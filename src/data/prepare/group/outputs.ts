// The `reduce` option, and the columns that it gives.

import * as z from "zod";
import { fieldNamed, type Schema } from "../../schema/field.js";
import { computedField, type PrepareContext } from "../step.js";
import type { Output } from "./reduce.js";
import { type Reduction, type ReductionName, reductions } from "./reductions.js";

export const reduceOptions = z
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

export function reducedColumns(outputs: readonly { column?: string | undefined }[]): string[] {
  return outputs.flatMap(({ column }) => column ?? []);
}

export function planOutput(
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
