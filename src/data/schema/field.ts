import * as z from "zod";
import { valueAt } from "../../support/lists.js";
import { patternOption } from "../../support/pattern-option.js";
import { withShortForms } from "../../support/short-forms.js";

const columnType = z
  .enum(["integer", "long", "double", "boolean", "string", "categorical", "time"])
  .describe("What the column holds.");

export type ColumnType = z.infer<typeof columnType>;

const pattern = patternOption("u").min(1);
const limit = z.union([z.number(), z.string()]);

const replacement = z.strictObject({
  pattern: pattern.describe("A regular expression. Every match is replaced."),
  with: z.string().default("").describe("What takes its place, with $1 for a group."),
});

/** The keys that say how one file writes a column, and so may be given again for a later file. */
export const readingOptions = z.strictObject({
  replace: z.array(replacement).min(1).optional().describe("Cleans each cell before it is typed."),
  missing: z.array(z.string()).optional().describe("Further spellings of a missing value."),
  decimal: z
    .enum([".", ","])
    .optional()
    .describe("The decimal mark, for numbers such as 1,234 that can be read in two ways."),
  thousands: z.enum([".", ","]).optional().describe("The mark between thousands, likewise."),
  percent: z
    .enum(["fraction", "points"])
    .optional()
    .describe("Whether 12% is read as 0.12 (fraction) or as 12 (points)."),
  currency: z.string().min(1).optional().describe("The only currency sign that amounts may carry."),
  format: z.string().min(1).optional().describe("How times are written, as in dd/MM/yyyy HH:mm."),
  dayFirst: z.boolean().optional().describe("Whether 01/02/2024 is the first of February."),
  zone: z.string().min(1).optional().describe("The zone of times that state none. UTC if absent."),
});

export type ReadingOptions = z.infer<typeof readingOptions>;

const fieldOptions = z.strictObject({
  type: columnType,
  states: z
    .array(z.string())
    .min(1)
    .optional()
    .describe("The only values of a categorical column, in the order in which they are encoded."),
  caseSensitive: z
    .boolean()
    .optional()
    .describe("True keeps categories apart that differ only in case or spacing."),
  nullable: z.boolean().optional().describe("False makes a row with a missing value a bad row."),
  min: limit.optional().describe("The least number, or the earliest time in ISO 8601."),
  max: limit.optional().describe("The greatest number, or the latest time in ISO 8601."),
  pattern: pattern.optional().describe("A regular expression that each whole text must match."),
  ...readingOptions.shape,
});

const NUMBERS = ["double", "integer", "long"] as const;

/** The types that a key suits. The first is meant when the type is left out. */
export const TYPES_BY_KEY = new Map<keyof Field, readonly ColumnType[]>([
  ["states", ["categorical"]],
  ["caseSensitive", ["categorical"]],
  ["format", ["time"]],
  ["dayFirst", ["time"]],
  ["zone", ["time"]],
  ["decimal", NUMBERS],
  ["thousands", NUMBERS],
  ["percent", NUMBERS],
  ["currency", NUMBERS],
  ["min", [...NUMBERS, "time"]],
  ["max", [...NUMBERS, "time"]],
  ["pattern", ["string", "categorical"]],
]);

function withType(given: unknown): unknown {
  if (typeof given === "string") {
    return { type: given };
  }
  if (typeof given !== "object" || given === null || "type" in given) {
    return given;
  }
  const implied = [...TYPES_BY_KEY].find(([key]) => key in given);
  return implied === undefined ? given : { type: implied[1][0], ...given };
}

/** Naming the decimal mark settles 1,234 and 1.234 alike: the other mark then parts thousands. */
function withThousands(options: z.output<typeof fieldOptions>): z.output<typeof fieldOptions> {
  const { decimal, thousands } = options;
  if (decimal === undefined || thousands !== undefined) {
    return options;
  }
  return { ...options, thousands: decimal === "," ? "." : "," };
}

/** The config's `schema`: for any column, a type or the long form. */
export const schemaOptions = z.record(
  z.string(),
  withShortForms(
    fieldOptions.overwrite(withThousands),
    z.union([columnType, fieldOptions.partial()]),
    withType,
  ),
);

export type SchemaOptions = z.infer<typeof schemaOptions>;

export const storedField = fieldOptions.extend({
  name: z.string(),
  /** A column that merely held whole numbers in training may hold fractions later. */
  inferred: z.boolean().optional(),
  /** It held only 0 and 1, which a later file may write as false and true. */
  binary: z.boolean().optional(),
  /** How categories are spelt, whatever case and spacing a cell gives them. */
  spellings: z.array(z.string()).optional(),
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
