import * as z from "zod";
import { sortedLabels, warnOfNearDuplicates } from "../categories.js";
import { learnEach, learnFrom } from "./column-learning.js";
import type { DerivedField, MergeableSummary } from "./transform.js";
import { ValueCounts } from "./value-counts.js";

/** The state of a transform that encodes categories. */
export const categoryMaps = z.array(
  z.strictObject({ name: z.string(), states: z.array(z.string()) }),
);

type CategoryMaps = z.infer<typeof categoryMaps>;

/** Takes each column's states from the schema, or else from the training rows. */
export function learnCategoryMaps(
  fields: readonly DerivedField[],
  names: readonly string[],
): MergeableSummary<CategoryMaps> {
  return learnEach(fields, names, ({ name, states: declared }) => {
    const counts = new ValueCounts(name);
    return learnFrom(counts, (log) => {
      const states = declared ?? sortedLabels(counts.ranked().map(([value]) => String(value)));
      warnOfNearDuplicates(name, states, log);
      return { states };
    });
  });
}
