import { totalmem } from "node:os";
import { UserError } from "../support/errors.js";
import { machineMemory } from "../support/memory-limit.js";
import { addon } from "./addon.js";

export const CACHE_LINE_BYTES = 64;

/** Zeroed memory that starts on a cache line. */
export function allocateAligned(bytes: number): Uint8Array {
  const padded = withinMemory(bytes, () => new Uint8Array(bytes + CACHE_LINE_BYTES));
  const start = addon().bytesToAlignment(padded);
  return padded.subarray(start, start + bytes);
}

/** Refuses early, because the system hands out memory lazily and then kills the process. */
export function requireMemory(bytes: number): void {
  const limit = machineMemory();
  if (bytes > limit) {
    const bound = limit < totalmem() ? "this container allows" : "this machine has";
    throw outOfMemory(bytes, `${bound} ${describeSize(limit)}`);
  }
}

/** Runs an allocation of `bytes`, and explains its failure. */
export function withinMemory<Result>(bytes: number, allocate: () => Result): Result {
  try {
    return allocate();
  } catch (error) {
    throw error instanceof RangeError
      ? outOfMemory(bytes, "that is more than one array can get")
      : error;
  }
}

function outOfMemory(bytes: number, reason: string): UserError {
  return new UserError({
    code: "out-of-memory",
    message: `this needs ${describeSize(bytes)} of memory, and ${reason}`,
    hint: "Use smaller layers or arrays, or a smaller batch.",
  });
}

function describeSize(bytes: number): string {
  return bytes < 1e9 ? `${Math.ceil(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}
