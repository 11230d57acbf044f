import { stat } from "node:fs/promises";
import { UserError } from "../support/errors.js";

/** Refuses an output that is one of the command's own inputs, under any name or link. */
export async function refuseToReplaceInputs(
  out: string,
  inputs: readonly string[],
  flag = "--out",
): Promise<void> {
  const output = await identify(out);
  const identities = await Promise.all(inputs.map(identify));
  if (output !== undefined && identities.includes(output)) {
    throw new UserError({
      code: "output-is-input",
      at: { file: out },
      message: "the output would replace a file that this command reads",
      hint: `Give ${flag} another name.`,
    });
  }
}

async function identify(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  return found?.isFile() === true ? `${found.dev}:${found.ino}` : undefined;
}
