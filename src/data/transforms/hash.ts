import * as z from "zod";
import { range, valueAt } from "../../support/lists.js";
import { changeFields, retyped, TEXT_TYPES } from "./fields.js";
import { murmur3 } from "./murmur3.js";
import { columnList } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

/** The schema lists every bucket. */
const MOST_BUCKETS = 2 ** 16;

export const hash = defineStatelessTransform({
  name: "hash",
  description:
    "Replaces each value with one of a fixed number of categories, chosen by its MurmurHash3. " +
    "It learns nothing, so no value is unseen.",
  options: () =>
    z.strictObject({
      columns: columnList.describe("The columns of text or whole numbers."),
      buckets: z.int().min(2).max(MOST_BUCKETS).describe("The number of categories."),
    }),
  accepts: [...TEXT_TYPES, "integer", "long"],

  columns: ({ columns }) => columns,
  schema(fields, { columns, buckets }) {
    const states = range(buckets).map(String);
    return changeFields(fields, columns, (field) => retyped(field, "categorical", states));
  },

  *apply(table, { columns, buckets }) {
    const bucketOf = (value: string | number | null): string | null => {
      const isMissing = value === null || Number.isNaN(value);
      return isMissing ? null : String(Math.abs(murmur3(String(value))) % buckets);
    };
    for (const name of columns) {
      yield [
        name,
        Array.from<string | number | null, string | null>(valueAt(table, name), bucketOf),
      ];
    }
  },
});
