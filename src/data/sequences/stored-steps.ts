import * as z from "zod";
import { storedField } from "../schema/field.js";

export const SERIES_STEPS_VERSION = 1;

/** The series steps as a model keeps them. */
export const storedSeriesSteps = z.strictObject({
  version: z.literal(SERIES_STEPS_VERSION),
  /** The labels, which steps carry along and never compute with. */
  targets: z.array(z.string()),
  /** The columns of numbers that the steps leave, static ones included. */
  computed: z.array(z.string()),
  steps: z.array(
    z.strictObject({
      name: z.string(),
      options: z.unknown(),
      /** The columns that it works on. */
      columns: z.array(z.string()),
      /** How to read those of them that are still cells. */
      fields: z.array(storedField),
      /** The names that it found in the training series. */
      found: z.array(z.string()),
    }),
  ),
});

export type StoredSeriesSteps = z.output<typeof storedSeriesSteps>;
