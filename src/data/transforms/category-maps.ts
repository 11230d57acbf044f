import * as z from "zod";
import { sortedLabels, warnOfNearDuplicates } from "../categories.js";
import { textColumn } from "../table.js";
import type { Transform } from "./transform.js";

/** The state of a transform that encodes categories. */
export const categoryMaps = z.array(
  z.strictObject({ name: z.string(), states: z.array(z.string()) }),
);

type CategoryMaps = z.infer<typeof categoryMaps>;

/** Takes each column's states from the schema, or else from the training rows. */
export const fitCategoryMaps: Transform<string[], CategoryMaps>["fit"] = (training, names) =>
  names.map((name) => {
    const declared = training.fields.find((field) => field.name === name)?.states;
    const states = declared ?? sortedLabels(textColumn(training.table, name));
    warnOfNearDuplicates(name, states, training.log);
    return { name, states };
  });
