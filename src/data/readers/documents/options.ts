import * as z from "zod";
import { encodingOption } from "../text.js";

const valuePath = z.string().min(1);

const fieldOptions = z.strictObject({
  path: valuePath.optional().describe("Where the value is. Defaults to the column's name."),
  default: z
    .union([z.string(), z.number(), z.boolean()])
    .optional()
    .describe("The value of a record that has none."),
});

export const recordOptions = z.strictObject({
  fields: z
    .union([z.array(valuePath).min(1), z.record(z.string(), z.union([valuePath, fieldOptions]))])
    .refine((fields) => Object.keys(fields).length > 0, "expected at least one field")
    .optional()
    .describe("The columns, as paths such as `bill.length` or `tags[0]`. Defaults to every value."),
  encoding: encodingOption,
});

export const documentOptions = z.strictObject({
  records: valuePath
    .optional()
    .describe("The path of the list of records, such as `result.items`. Found when absent."),
  ...recordOptions.shape,
});

export type RecordOptions = z.output<typeof recordOptions>;
export type DocumentOptions = z.output<typeof documentOptions>;
