import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";

/** A path in the user's cache, which holds only what can be made or fetched again. */
export function cachePath(...parts: readonly string[]): string {
  const { LATHE_CACHE, XDG_CACHE_HOME = "" } = process.env;
  if (LATHE_CACHE) {
    return resolve(LATHE_CACHE, ...parts);
  }
  const base = isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), ".cache");
  return join(base, "lathe", ...parts);
}
