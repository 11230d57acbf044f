import { createRequire } from "node:module";
import type { UnzipFileInfo, Zippable } from "fflate";
import { LatheError } from "../support/errors.js";
import { limitExpansion } from "../support/expansion.js";
import { damagedModel } from "./damage.js";
import { readStoredZip } from "./stored-zip.js";

/** Entry name to content, in the order of the zip. */
export type Entries = ReadonlyMap<string, Uint8Array>;

export const MOST_ENTRIES = 1000;

/** Loaded when needed, because it builds its tables at once. */
function fflate(): typeof import("fflate") {
  return createRequire(import.meta.url)("fflate");
}

/** Equal entries give equal bytes, on any machine and in any time zone. */
export function packEntries(entries: Entries): Uint8Array {
  // A zip records local time, so this date is built in local time too.
  const mtime = new Date(2000, 0, 1, 12);
  const files: Zippable = Object.fromEntries(entries);
  return fflate().zipSync(files, { level: 0, mtime });
}

export function unpackEntries(zip: Uint8Array, file: string): Entries {
  return readStoredZip(zip, MOST_ENTRIES) ?? unpackAnyZip(zip, file);
}

/** Lathe stores entries as they are, but reads a zip that another tool has deflated. */
function unpackAnyZip(zip: Uint8Array, file: string): Entries {
  const { unzipSync } = fflate();
  let entryCount = 0;
  let claimedBytes = 0;
  const refuseExcess = ({ size, originalSize }: UnzipFileInfo): boolean => {
    entryCount += 1;
    claimedBytes += Math.max(size, originalSize);
    if (entryCount > MOST_ENTRIES) {
      throw damagedModel(file, `it has more than the limit of ${MOST_ENTRIES} entries`);
    }
    limitExpansion(zip.length, claimedBytes, { file }, 0);
    return true;
  };
  try {
    return new Map(Object.entries(unzipSync(zip, { filter: refuseExcess })));
  } catch (cause) {
    throw cause instanceof LatheError
      ? cause
      : damagedModel(file, "it is cut short, or is not a zip", cause);
  }
}
