// The system drops a lock however its process ends, so there are no process numbers to trust and no
// time to wait out.

import { createRequire } from "node:module";

interface Locks {
  tryLock(descriptor: number, offset: number, length: number): boolean;
}

/** `unknown` where there are no locks, or where the file is another user's. */
export type Obstacle = "held" | "unknown";

/** On Windows nobody else can read locked bytes, so the lock lies far beyond the contents. */
const [LOCK_OFFSET, LOCK_LENGTH] = process.platform === "win32" ? [2 ** 52, 1] : [0, 0];

const require = createRequire(import.meta.url);

/** Locks a file until its descriptor is closed, or says why not. It never waits. */
export function lockFile(descriptor: number): Obstacle | undefined {
  try {
    // Pinned in package.json, because 1.6.0 crashes Node 20 as it loads.
    const locks: Locks = require("fs-native-extensions");
    return locks.tryLock(descriptor, LOCK_OFFSET, LOCK_LENGTH) ? undefined : "held";
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EBUSY" ? "held" : "unknown";
  }
}
