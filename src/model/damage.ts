import type * as z from "zod";
import { escapeControls, UserError } from "../support/errors.js";
import { refuseNewerEntry } from "../support/versions.js";

export function damagedModel(file: string, reason: string, cause?: unknown): UserError {
  return new UserError({
    code: "damaged-model",
    at: { file },
    message: `the model is damaged: ${reason}`,
    hint: "Use a whole, unedited zip that `lathe train` wrote: copy it again, or train again.",
    cause,
  });
}

/** Checks a value read from an entry of the zip against the form it must have. */
export function parseStored<Value>(
  schema: z.ZodType<Value>,
  value: unknown,
  { file, entry }: { readonly file: string; readonly entry: string },
): Value {
  const parsed = schema.safeParse(value);
  if (parsed.success) {
    return parsed.data;
  }
  refuseNewerEntry(parsed.error, value, { file, entry });
  const key = escapeControls(parsed.error.issues[0]?.path.join(".") ?? "");
  const part = key === "" ? entry : `${key} in ${entry}`;
  throw damagedModel(file, `${part} is not valid`, parsed.error);
}
