import { addon } from "./addon.js";

/** Names one stream of random numbers. */
export interface RandomKey {
  readonly seed: number;
  /** Tells apart the users of one seed, such as "split" and "shuffle". */
  readonly purpose: string;
  readonly step?: number;
}

/** The 32-bit FNV-1a hash by which the engine knows a purpose. */
export function purposeCode(purpose: string): number {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(purpose)) {
    hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return hash >>> 0;
}

/** 0 … count - 1 in a random order. */
export function permutation(count: number, { seed, purpose, step = 0 }: RandomKey): Int32Array {
  return addon().permutation(count, seed, purposeCode(purpose), step);
}
