import { type FileHandle, readFile, rm } from "node:fs/promises";
import { hostname } from "node:os";
import { escapeControls, UserError } from "./errors.js";
import { fileError, hiddenBeside, locateOutput } from "./files.js";
import { createHeldFile } from "./held-file.js";
import { isUri } from "./uri.js";

const LONGEST_OWNER = 400;

/**
 * Does the work of `command` as the only run that writes `out`, and refuses at once if another
 * does or if nothing can be written there. Standard output and devices may be shared.
 */
export async function withOutputLock<Result>(
  command: string,
  out: string | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  if (out === undefined || out === "-" || isUri(out)) {
    return work();
  }
  const { destination, isDevice } = await locateOutput(out);
  if (isDevice) {
    return work();
  }
  const explain = (error: unknown): never => {
    throw fileError(error, out, "write");
  };
  const path = hiddenBeside(destination, ".lock");
  const lock = await createHeldFile(path).catch(explain);
  if (lock === "held") {
    throw await inUse(out, path);
  }
  if (lock === "unknown") {
    // Its run may be dead, and a dead run must never block.
    return work();
  }
  try {
    await lock.writeFile(describeThisRun(command)).catch(explain);
    return await work();
  } finally {
    await release(lock, path);
  }
}

function describeThisRun(command: string): string {
  const since = new Date().toISOString();
  return `lathe ${command} (process ${process.pid} on ${hostname()}, since ${since})`;
}

/** A lock file that stays behind blocks nobody, so it is not worth a finished run. */
async function release(lock: FileHandle, path: string): Promise<void> {
  await rm(path, { force: true }).catch(() => {});
  await lock.close().catch(() => {});
}

async function inUse(out: string, lockPath: string): Promise<UserError> {
  const owner = await readFile(lockPath, "utf8").catch(() => "");
  return new UserError({
    code: "output-in-use",
    at: { file: out },
    message: `${escapeControls(owner.slice(0, LONGEST_OWNER)) || "another run"} is writing this file`,
    hint: "Wait for that run or stop it, or give --out another name.",
  });
}
