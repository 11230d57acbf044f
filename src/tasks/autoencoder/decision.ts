import * as z from "zod";
import { readDecision } from "../../model/decision.js";
import type { SavedModel } from "../../model/zip.js";

const DECISION_VERSION = 1;

const storedDecision = z.strictObject({
  version: z.literal(DECISION_VERSION),
  threshold: z.number().nonnegative(),
});

export function storeThreshold(threshold: number): z.output<typeof storedDecision> {
  return { version: DECISION_VERSION, threshold };
}

export function loadThreshold(saved: SavedModel): number {
  return readDecision(saved, storedDecision).threshold;
}
