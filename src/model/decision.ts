import type * as z from "zod";
import { UserError } from "../support/errors.js";
import { parseStored } from "./damage.js";
import { DECISION_ENTRY, type SavedModel } from "./zip.js";

/** Reads decision.json in its task's form, and refuses one that is damaged or too new. */
export function readDecision<Decision>(
  { decision, file }: SavedModel,
  schema: z.ZodType<Decision>,
  newestVersion: number,
): Decision {
  const version = (decision as { version?: unknown } | null | undefined)?.version;
  if (typeof version === "number" && version > newestVersion) {
    throw new UserError({
      code: "newer-model",
      at: { file },
      message: `its ${DECISION_ENTRY} has version ${version}, and this Lathe reads up to ${newestVersion}`,
      hint: "Upgrade Lathe.",
    });
  }
  return parseStored(schema, decision, { file, entry: DECISION_ENTRY });
}
