import * as z from "zod";
import { parseStored } from "../../model/damage.js";
import { DECISION_ENTRY, type SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";

const DECISION_VERSION = 1;

const storedDecision = z.strictObject({
  version: z.literal(DECISION_VERSION),
  threshold: z.number().nonnegative(),
});

export function storeThreshold(threshold: number): z.output<typeof storedDecision> {
  return { version: DECISION_VERSION, threshold };
}

export function loadThreshold({ decision, file }: SavedModel): number {
  const version = (decision as { version?: unknown } | null | undefined)?.version;
  if (typeof version === "number" && version > DECISION_VERSION) {
    throw new UserError({
      code: "newer-model",
      at: { file },
      message: `its ${DECISION_ENTRY} has version ${version}, and this Lathe reads up to ${DECISION_VERSION}`,
      hint: "Upgrade Lathe.",
    });
  }
  return parseStored(storedDecision, decision, { file, entry: DECISION_ENTRY }).threshold;
}
