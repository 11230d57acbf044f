import type { LaterFileOptions } from "../../data/later-file.js";
import { UserError } from "../../support/errors.js";

/** Refuses a `--set` key of a later file that this kind of data does not read. */
export function refuseReadingKeys(
  reading: LaterFileOptions | undefined,
  used: readonly string[],
): void {
  const dataKeys = Object.keys(reading?.data ?? {}).map((key) => `data.${key}`);
  const given = reading?.schema === undefined ? dataKeys : [...dataKeys, "schema"];
  const idle = given.find((key) => !used.includes(key));
  if (idle !== undefined) {
    throw new UserError({
      code: "dead-key",
      message: `--set ${idle} has no effect on this model here`,
      hint: `Leave it out. The keys that apply are ${used.join(", ")}.`,
    });
  }
}
