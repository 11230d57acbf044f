import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// This file lies in src/support/ and the bundles in dist/cli/ and dist/library/: all two deep.
const ROOT = join(dirname(fileURLToPath(import.meta.url)), "..", "..");

/** The absolute path of a file that ships with Lathe. */
export function packagePath(...segments: readonly string[]): string {
  return join(ROOT, ...segments);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
}
