import type * as z from "zod";
import { parseStored } from "./damage.js";
import { DECISION_ENTRY, type SavedModel } from "./zip.js";

/** Reads decision.json in its task's form, and refuses one that is damaged or too new. */
export function readDecision<Decision>(
  { decision, file }: SavedModel,
  schema: z.ZodType<Decision>,
): Decision {
  return parseStored(schema, decision, { file, entry: DECISION_ENTRY });
}
