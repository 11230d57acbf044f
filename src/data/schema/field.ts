import * as z from "zod";
import { valueAt } from "../../support/lists.js";

const columnType = z
  .enum(["integer", "long", "double", "boolean", "string", "categorical", "time"])
  .describe("What the column holds.");

export type ColumnType = z.infer<typeof columnType>;

const fieldOptions = z.strictObject({
  type: columnType,
  states: z
    .array(z.string())
    .min(1)
    .optional()
    .describe("The only values of a categorical column, in the order in which they are encoded."),
  missing: z.array(z.string()).optional().describe("Further spellings of a missing value."),
  nullable: z.boolean().optional().describe("False makes a row with a missing value a bad row."),
  decimal: z
    .enum([".", ","])
    .optional()
    .describe("The decimal mark, for numbers such as 1,234 that can be read in two ways."),
  thousands: z.enum([".", ","]).optional().describe("The mark between thousands, likewise."),
  format: z.string().min(1).optional().describe("How times are written, as in dd/MM/yyyy HH:mm."),
  zone: z.string().min(1).optional().describe("The zone of times that state none. UTC if absent."),
});

/** The config's `schema`: for any column, a type or the long form. */
export const schemaOptions = z.record(
  z.string(),
  z.preprocess((given) => (typeof given === "string" ? { type: given } : given), fieldOptions),
);

export type SchemaOptions = z.infer<typeof schemaOptions>;

export const storedField = fieldOptions.extend({
  name: z.string(),
  /** A column that merely held whole numbers in training may hold fractions later. */
  inferred: z.boolean().optional(),
});

/** A column's name and type, and how its cells are read. */
export type Field = Readonly<z.infer<typeof storedField>>;

export type Schema = readonly Field[];

export function isText(type: ColumnType): boolean {
  return type === "string" || type === "categorical";
}

export function isNumeric(type: ColumnType): boolean {
  return type === "integer" || type === "long" || type === "double";
}

/** The field of a column that the caller knows to exist. A miss is a bug. */
export function fieldNamed(schema: Schema, name: string): Field {
  return valueAt(new Map(schema.map((field) => [field.name, field])), name);
}
