import type { GlobOptions } from "tinyglobby";
import { entriesOf } from "../support/data-files.js";
import { joinPath } from "../support/uri.js";

/** Matches below a URI by the same rules as on disk. The names count from `folder`. */
export async function matchRemoteFiles(
  pattern: string,
  folder: string,
  settings: GlobOptions,
): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  // Starting at the last plain folder keeps a whole file system from being listed.
  const plain = /^([^*?[{]*\/)?/.exec(pattern)?.[0] ?? "";
  const readdir = (path: string, _: unknown, done: (...outcome: unknown[]) => void): void => {
    entriesOf(joinPath(folder, plain, path)).then((entries) => done(null, entries), done);
  };
  const fs = { readdir } as GlobOptions["fs"];
  const found = await glob(pattern.slice(plain.length), { ...settings, cwd: "/", fs });
  return found.map((name) => plain + name);
}
