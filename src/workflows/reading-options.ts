import type { LaterFileOptions } from "../data/later-file.js";

/** The config parser is loaded only when there is something to parse. */
export async function readingOptionsOf(
  set: readonly string[] = [],
): Promise<LaterFileOptions | undefined> {
  if (set.length === 0) {
    return undefined;
  }
  const { parseLaterFileOptions } = await import("../config/later-file.js");
  return parseLaterFileOptions(set);
}
