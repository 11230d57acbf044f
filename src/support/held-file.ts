// Files that belong to a living process. The system drops a lock however its process ends, so
// there are no process numbers to trust and no time to wait out.

import { constants } from "node:fs";
import { type FileHandle, lstat, open, rm } from "node:fs/promises";
import { createRequire } from "node:module";

interface Locks {
  tryLock(descriptor: number, offset: number, length: number): boolean;
}

/** `unknown` where there are no locks, or where the file is another user's. */
export type Obstacle = "held" | "unknown";

/** On Windows nobody else can read locked bytes, so the lock lies far beyond the contents. */
const [LOCK_OFFSET, LOCK_LENGTH] = process.platform === "win32" ? [2 ** 52, 1] : [0, 0];

const require = createRequire(import.meta.url);

/** Makes a file that is held until it is closed, in place of any that a dead process left. */
export async function createHeldFile(path: string, mode?: number): Promise<FileHandle | Obstacle> {
  for (;;) {
    const handle = await open(path, "wx", mode).catch(unless("EEXIST"));
    if (handle === undefined) {
      const obstacle = await removeIfAbandoned(path);
      if (obstacle !== undefined) {
        return obstacle;
      }
    } else if (lock(handle) !== "held" && (await isNamed(handle, path))) {
      return handle;
    } else {
      // Before it was locked, another process took it for abandoned.
      await handle.close();
    }
  }
}

async function removeIfAbandoned(path: string): Promise<Obstacle | undefined> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, constants.O_RDWR | constants.O_NOFOLLOW).catch(unless("ENOENT"));
    const obstacle = handle && lock(handle);
    if (handle !== undefined && obstacle === undefined && (await isNamed(handle, path))) {
      await rm(path, { force: true });
    }
    return obstacle;
  } catch {
    return "unknown";
  } finally {
    await handle?.close();
  }
}

function lock({ fd }: FileHandle): Obstacle | undefined {
  try {
    // Pinned in package.json, because 1.6.0 crashes Node 20 as it loads.
    const locks: Locks = require("fs-native-extensions");
    return locks.tryLock(fd, LOCK_OFFSET, LOCK_LENGTH) ? undefined : "held";
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EBUSY" ? "held" : "unknown";
  }
}

/** Whoever held the file before may have renamed or removed it. */
async function isNamed(handle: FileHandle, path: string): Promise<boolean> {
  const opened = await handle.stat({ bigint: true });
  const named = await lstat(path, { bigint: true }).catch(unless("ENOENT"));
  return named?.ino === opened.ino;
}

function unless(code: string): (error: NodeJS.ErrnoException) => undefined {
  return (error) => {
    if (error.code !== code) {
      throw error;
    }
    return undefined;
  };
}
