import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Keeps the tests, and the commands that they start, out of the user's own cache and runs. */
export default function useTemporaryCache() {
  const folder = mkdtempSync(join(tmpdir(), "lathe-cache-"));
  process.env.LATHE_CACHE = folder;
  process.env.LATHE_RUNS = join(folder, "runs");
  return () => rmSync(folder, { recursive: true, force: true });
}
