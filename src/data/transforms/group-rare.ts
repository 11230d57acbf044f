import * as z from "zod";
import { sortedLabels } from "../categories.js";
import { textColumn } from "../table.js";
import { categoryMaps } from "./category-maps.js";
import { learnEach, learnedOf, learnFrom } from "./column-learning.js";
import { changeFields, retyped, TEXT_TYPES } from "./fields.js";
import { columnList } from "./options.js";
import { defineTransform } from "./transform.js";
import { ValueCounts } from "./value-counts.js";

export const groupRare = defineTransform({
  name: "groupRare",
  description: "Merges the categories that are rare in the training rows, or unseen, into one.",
  options: () =>
    z
      .strictObject({
        columns: columnList.describe("The columns of categories."),
        minCount: z.int().min(1).optional().describe("The fewest rows that keep a category."),
        top: z.int().min(1).optional().describe("The most categories to keep, commonest first."),
        other: z.string().min(1).default("other").describe("The name of the merged category."),
      })
      .refine(({ minCount, top }) => (minCount ?? top) !== undefined, "give minCount, top or both"),
  state: categoryMaps,
  accepts: TEXT_TYPES,

  columns: ({ columns }) => columns,

  learn: (fields, { columns, minCount = 1, top }) =>
    learnEach(fields, columns, ({ name }) => {
      const counts = new ValueCounts(name);
      return learnFrom(counts, () => {
        const common = counts.ranked().filter(([, count]) => count >= minCount);
        return { states: sortedLabels(common.slice(0, top).map(([value]) => String(value))) };
      });
    }),

  schema(fields, { columns, other }, maps) {
    const learned = learnedOf(maps);
    return changeFields(fields, columns, (field) => {
      const states = new Set([...learned(field.name).states, other]);
      return retyped(field, "categorical", [...states]);
    });
  },

  *apply(table, { other }, maps) {
    for (const { name, states } of maps) {
      const kept = new Set<string | null>([...states, null]);
      yield [name, textColumn(table, name).map((text) => (kept.has(text) ? text : other))];
    }
  },
});
