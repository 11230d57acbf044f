import type * as z from "zod";
import { escapeControls, UserError } from "./errors.js";

interface VersionedPart {
  /** What the message calls it, such as "the journal". */
  readonly name: string;
  readonly code: string;
  readonly file?: string | undefined;
}

/** Call it before checking the form, which a later version is free to change. */
export function refuseNewerVersion(found: unknown, newest: number, part: VersionedPart): void {
  if (typeof found === "number" && found > newest) {
    throw new UserError({
      code: part.code,
      at: { file: part.file },
      message: `${part.name} has format version ${found}, and this Lathe reads up to version ${newest}`,
      hint: "Upgrade Lathe.",
    });
  }
}

/** Tells a model's entry that is too new, at any depth, from one that is damaged. */
export function refuseNewerEntry(
  { issues }: z.ZodError,
  json: unknown,
  { file, entry }: { readonly file: string | undefined; readonly entry: string },
): void {
  for (const issue of issues) {
    if (issue.code === "invalid_value" && issue.path.at(-1) === "version") {
      const within = escapeControls(issue.path.slice(0, -1).join("."));
      const name = within === "" ? `its ${entry}` : `${within} in its ${entry}`;
      const newest = Math.max(...issue.values.map(Number));
      refuseNewerVersion(valueUnder(json, issue.path), newest, { name, code: "newer-model", file });
    }
  }
}

function valueUnder(json: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce<unknown>(
    (parent, key) => (parent as Record<PropertyKey, unknown> | null | undefined)?.[key],
    json,
  );
}
