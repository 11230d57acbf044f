// How far compressed data may grow in memory.

import { type Place, UserError } from "./errors.js";

export const LARGEST_EXPANSION = 100;
/** Masks and untrained weights are mostly zeros, so a small array may pack as well as it likes. */
export const FREELY_UNPACKED_BYTES = 256 * 2 ** 20;

/** Call it with the size that a file claims, before unpacking. */
export function limitExpansion(
  packedBytes: number,
  unpackedBytes: number,
  at: Place,
  freeBytes = FREELY_UNPACKED_BYTES,
): void {
  if (unpackedBytes > Math.max(freeBytes, packedBytes * LARGEST_EXPANSION)) {
    throw new UserError({
      code: "expands-too-far",
      at,
      message: `it unpacks to more than the limit of ${LARGEST_EXPANSION} times its size`,
      hint: "If the file is sound, save it again without compression.",
    });
  }
}
