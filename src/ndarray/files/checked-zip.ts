// fflate unpacks a zip, and checks each entry's size, but neither their sum nor their checksums.

import { crc32 } from "node:zlib";
import { type UnzipFileInfo, unzipSync } from "fflate";
import { requireMemory } from "../../engine/memory.js";
import { LatheError, type Place, quote } from "../../support/errors.js";
import { limitExpansion } from "../../support/expansion.js";
import { itemAt } from "../../support/lists.js";
import { damagedFile } from "./problems.js";

const DIRECTORY_END = Buffer.from("PK\x05\x06", "latin1");
const ZIP64_LOCATOR = { mark: 0x07064b50, bytes: 20 };
const DIRECTORY_RECORD = { mark: 0x02014b50, bytes: 46 };

/** Deflate cannot shrink anything further than this. */
export const LARGEST_DEFLATE_RATIO = 1032;

function directoryStart(zip: Buffer): number {
  const end = zip.lastIndexOf(DIRECTORY_END, -22);
  if (end < 0) {
    throw new RangeError("the zip has no directory");
  }
  const locator = end - ZIP64_LOCATOR.bytes;
  if (locator < 0 || zip.readUInt32LE(locator) !== ZIP64_LOCATOR.mark) {
    return zip.readUInt32LE(end + 16);
  }
  const zip64End = Number(zip.readBigUInt64LE(locator + 8));
  return Number(zip.readBigUInt64LE(zip64End + 48));
}

/** The CRC-32 of each entry, in the directory's order. */
function storedChecksums(zip: Buffer): number[] {
  const checksums: number[] = [];
  let record = directoryStart(zip);
  while (zip.readUInt32LE(record) === DIRECTORY_RECORD.mark) {
    checksums.push(zip.readUInt32LE(record + 16));
    const nameLength = zip.readUInt16LE(record + 28);
    const extraLength = zip.readUInt16LE(record + 30);
    const commentLength = zip.readUInt16LE(record + 32);
    record += DIRECTORY_RECORD.bytes + nameLength + extraLength + commentLength;
  }
  return checksums;
}

function unpack(zip: Buffer, kind: string, at: Place): Map<string, Uint8Array> {
  const checksums = storedChecksums(zip);
  const names: string[] = [];
  let claimedBytes = 0;
  const admit = ({ name, size, originalSize }: UnzipFileInfo): boolean => {
    names.push(name);
    claimedBytes += Math.max(size, originalSize);
    if (names.length > checksums.length || claimedBytes > zip.length * LARGEST_DEFLATE_RATIO) {
      throw damagedFile(kind, at, "its directory claims more than the file can hold");
    }
    limitExpansion(zip.length, claimedBytes, at);
    requireMemory(claimedBytes);
    return true;
  };
  const entries = new Map(Object.entries(unzipSync(zip, { filter: admit })));
  if (entries.size !== checksums.length) {
    throw damagedFile(kind, at, `it lists ${checksums.length} entries but has ${entries.size}`);
  }
  for (const [index, name] of names.entries()) {
    if (crc32(entries.get(name) ?? "") !== itemAt(checksums, index)) {
      throw damagedFile(kind, at, `the entry ${quote(name)} fails its checksum`);
    }
  }
  return entries;
}

/** `kind` names the sort of file in errors. */
export function unzipChecked(zip: Uint8Array, kind: string, at: Place): Map<string, Uint8Array> {
  try {
    return unpack(Buffer.from(zip.buffer, zip.byteOffset, zip.length), kind, at);
  } catch (error) {
    throw error instanceof LatheError
      ? error
      : damagedFile(kind, at, "it is cut short, or is not a sound zip");
  }
}
