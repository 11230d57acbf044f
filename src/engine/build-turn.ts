// Lets commands that start together share one build. It only saves work: each build has a folder of
// its own and ends with a rename, so whenever there is doubt, both build.

import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";

const POLL_MILLISECONDS = 200;
/** Longer than any build, in case a dead builder's process id has gone to another program. */
const LONGEST_WAIT_MILLISECONDS = 15 * 60_000;

/** Does `work` once no other live process of this machine holds the file `mark`. */
export function inTurn<Result>(mark: string, work: () => Result): Result {
  if (!claim(mark)) {
    if (isHeld(mark)) {
      process.stderr.write("Waiting for another command that is building Lathe's engine.\n");
    }
    while (isHeld(mark)) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MILLISECONDS);
    }
    rmSync(mark, { force: true });
    claim(mark);
  }
  try {
    return work();
  } finally {
    rmSync(mark, { force: true });
  }
}

function claim(mark: string): boolean {
  try {
    writeFileSync(mark, `${process.pid} ${hostname()}`, { flag: "wx" });
    return true;
  } catch {
    return false;
  }
}

function isHeld(mark: string): boolean {
  try {
    const age = Date.now() - statSync(mark).mtimeMs;
    const [id, host] = readFileSync(mark, "utf8").split(" ");
    if (host === undefined) {
      // Its maker has yet to write to it.
      return age < 5 * POLL_MILLISECONDS;
    }
    const isOther = host === hostname() && Number(id) !== process.pid;
    return isOther && age < LONGEST_WAIT_MILLISECONDS && process.kill(Number(id), 0);
  } catch {
    // The file is gone, or the process.
    return false;
  }
}
