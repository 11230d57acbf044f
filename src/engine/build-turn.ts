// Lets commands that start together share one build. It only saves work: each build has a folder of
// its own and ends with a rename, so whenever there is doubt, both build.

import { closeSync, openSync, rmSync } from "node:fs";
import { lockFile } from "../support/file-lock.js";

const POLL_MILLISECONDS = 200;

/** Does `work` once no other process holds the file `mark`. */
export function inTurn<Result>(mark: string, work: () => Result): Result {
  let descriptor: number;
  try {
    descriptor = openSync(mark, "a");
  } catch {
    // Another user's build left it.
    return work();
  }
  try {
    waitForLock(descriptor);
    return work();
  } finally {
    closeSync(descriptor);
    rmSync(mark, { force: true });
  }
}

function waitForLock(descriptor: number): void {
  if (lockFile(descriptor) !== "held") {
    return;
  }
  process.stderr.write("Waiting for another command that is building Lathe's engine.\n");
  do {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MILLISECONDS);
  } while (lockFile(descriptor) === "held");
}
