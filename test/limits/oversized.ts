// Small files that stand for far more than a capped command has room for.

import { constants, crc32, deflateRawSync, gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import sharp from "sharp";

const MIB = Buffer.alloc(2 ** 20, "a");
const UNPACKED_MIB = 1500;

/** A zip whose one entry really unpacks to 1,500 MiB. */
export function zipBomb(name) {
  const block = deflateRawSync(MIB, { finishFlush: constants.Z_FULL_FLUSH });
  const stream = Buffer.concat([...Array(UNPACKED_MIB).fill(block), deflateRawSync("")]);
  const zip = Buffer.from(zipSync({ [name]: stream }, { level: 0 }));
  // In both headers, the method lies 14 bytes before the unpacked size.
  for (const method of [8, zip.lastIndexOf("PK\x01\x02") + 10]) {
    zip.writeUInt16LE(8, method);
    zip.writeUInt32LE(UNPACKED_MIB * MIB.length, method + 14);
  }
  return zip;
}

/** `start`, and then 1,500 MiB of one letter. */
export function gzipBomb(start) {
  return Buffer.concat([gzipSync(start), ...Array(UNPACKED_MIB).fill(gzipSync(MIB))]);
}

/** A PNG whose header claims this many pixels a side. */
export async function vastPicture(side) {
  const create = { width: 1, height: 1, channels: 3, background: "red" } as const;
  const png = await sharp({ create }).png().toBuffer();
  png.writeUInt32BE(side, 16);
  png.writeUInt32BE(side, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

/** A billion values in ten lines. */
export function aliasBomb() {
  const level = (n) => `k${n + 1}: &k${n + 1} [${`*k${n}, `.repeat(10)}]`;
  return ["k0: &k0 []", ...Array.from({ length: 9 }, (_, n) => level(n))].join("\n");
}

export function nestedLists(depth) {
  return "[".repeat(depth) + "]".repeat(depth);
}
