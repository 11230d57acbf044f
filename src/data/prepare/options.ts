import * as z from "zod";
import { withShortForms } from "../../support/short-forms.js";
import { columnList } from "../transforms/options.js";

/** One name, or a list of them. */
export const keyColumns = withShortForms(columnList, z.string(), (given) =>
  typeof given === "string" ? [given] : given,
);

const longSortKey = z.strictObject({
  column: z.string().describe("The column to order by."),
  descending: z.boolean().default(false).describe("Puts the largest value first."),
});

export type SortKey = z.infer<typeof longSortKey>;

const sortKey = withShortForms(longSortKey, z.string(), (given) =>
  typeof given === "string" ? { column: given } : given,
);

/** One key, or a list of them. A key is a column's name or the long form. */
export const sortKeys = withShortForms(
  z
    .array(sortKey)
    .min(1)
    .refine(
      (keys) => new Set(keys.map(({ column }) => column)).size === keys.length,
      "a column is listed twice",
    ),
  sortKey,
  (given) => (Array.isArray(given) || given === undefined ? given : [given]),
);
