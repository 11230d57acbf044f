import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const root = mkdtempSync(join(tmpdir(), "lathe-bench-"));
process.on("exit", () => rmSync(root, { recursive: true }));

/** Gives a function that has `write` fill a new folder on its first call, and keeps the result. */
export function writtenOnce<Result>(write: (folder: string) => Result): () => Result {
  let kept: { readonly result: Result } | undefined;
  return () => {
    kept ??= { result: write(mkdtempSync(join(root, "files-"))) };
    return kept.result;
  };
}
