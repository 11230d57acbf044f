import { UserError } from "../../support/errors.js";
import { openOutput } from "../../support/files.js";
import type { ExportTarget } from "./format.js";

/** For a format that is no text. `example` is a name to suggest. */
export function requireFile({ out }: ExportTarget, example: string): string {
  if (out === undefined) {
    throw new UserError({
      code: "bad-usage",
      message: "this format is binary, and needs a file",
      hint: `Add --out ${example}.`,
    });
  }
  return out;
}

export async function writeText({ out, stdout }: ExportTarget, text: string): Promise<void> {
  const output = await openOutput(out, stdout);
  try {
    await output.write(text);
    await output.commit();
  } finally {
    await output.abandon();
  }
}
