import * as z from "zod";
import { valueAt } from "../../support/lists.js";
import { sortedLabels, warnOfNearDuplicates } from "../categories.js";
import type { Schema } from "../schema/field.js";
import type { Summary } from "./transform.js";

/** The state of a transform that encodes categories. */
export const categoryMaps = z.array(
  z.strictObject({ name: z.string(), states: z.array(z.string()) }),
);

type CategoryMaps = z.infer<typeof categoryMaps>;

/** Takes each column's states from the schema, or else from the training rows. */
export function learnCategoryMaps(fields: Schema, names: readonly string[]): Summary<CategoryMaps> {
  const seen = new Map(names.map((name) => [name, new Set<string | number | null>()]));
  return {
    add(table) {
      for (const [name, values] of seen) {
        for (const value of valueAt(table, name)) {
          values.add(value);
        }
      }
    },
    finish: (log) =>
      Array.from(seen, ([name, values]) => {
        const present = [...values].filter((value) => value !== null && !Number.isNaN(value));
        const declared = fields.find((field) => field.name === name)?.states;
        const states = declared ?? sortedLabels(present.map(String));
        warnOfNearDuplicates(name, states, log);
        return { name, states };
      }),
  };
}
