// Files that belong to a living process.

import { constants } from "node:fs";
import { type FileHandle, lstat, open, rm } from "node:fs/promises";
import { lockFile, type Obstacle } from "./file-lock.js";

/** Makes a file that is held until it is closed, in place of any that a dead process left. */
export async function createHeldFile(path: string, mode?: number): Promise<FileHandle | Obstacle> {
  for (;;) {
    const handle = await open(path, "wx", mode).catch(unless("EEXIST"));
    if (handle === undefined) {
      const obstacle = await removeIfAbandoned(path);
      if (obstacle !== undefined) {
        return obstacle;
      }
    } else if (lockFile(handle.fd) !== "held" && (await isNamed(handle, path))) {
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
    const obstacle = handle && lockFile(handle.fd);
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
