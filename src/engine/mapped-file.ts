import { UserError } from "../support/errors.js";
import { addon } from "./addon.js";

const mapped = new WeakSet<ArrayBufferLike>();

/** The start of an open file as memory that the system pages in and out. It outlives the descriptor. */
export function mapFile(descriptor: number, bytes: number): ArrayBuffer {
  if (bytes === 0) {
    return new ArrayBuffer(0);
  }
  try {
    const buffer = addon().mapFile(descriptor, bytes);
    mapped.add(buffer);
    return buffer;
  } catch (cause) {
    throw new UserError({
      code: "out-of-memory",
      message: `${(bytes / 1e9).toFixed(1)} GB of features cannot be mapped into memory`,
      hint: "Node 20 maps at most 4 GB for one input. Use Node 22 or later, or fewer rows or columns.",
      cause,
    });
  }
}

export function isMapped({ buffer }: ArrayBufferView): boolean {
  return mapped.has(buffer);
}
