import * as z from "zod";
import { storedLayout, storedSeriesSteps } from "../../data/sequences/index.js";
import { loadVersioned } from "../../data/stored.js";

export const SEQUENCES_VERSION = 1;

const storedSequences = z.strictObject({
  version: z.literal(SEQUENCES_VERSION),
  kind: z.literal("sequences"),
  layout: storedLayout,
  steps: storedSeriesSteps,
  /** The columns that name a series in output, and the one that orders its steps. */
  keyColumns: z.array(z.string()).readonly(),
  orderColumn: z.string(),
  /** The columns with one value for a whole series. */
  statics: z.array(z.string()).readonly(),
  hasNamedInputs: z.boolean(),
  /** Two table pipelines: one for the steps, without targets, and one for the labels alone. */
  features: z.unknown(),
  labels: z.unknown(),
});

/** The content of pipeline.json. */
export type StoredSequences = z.output<typeof storedSequences>;

export function readStored(json: unknown, file: string): StoredSequences {
  const format = { schema: storedSequences, version: SEQUENCES_VERSION };
  return loadVersioned(format, json, file, (stored) => stored);
}
