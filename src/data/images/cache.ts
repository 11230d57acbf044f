// Fitted pixels on disk, a file for each picture: the SHA-256 of the pixels, then the pixels.

import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { cachePath } from "../../support/cache-folder.js";
import { quote, UserError } from "../../support/errors.js";

/** Raise it when an entry's form changes, or decoding or fitting gives other pixels. */
const VERSION = 1;
const DEFAULT_MEGABYTES = 2000;
const DIGEST_BYTES = 32;
const DISK_BLOCK_BYTES = 4096;
/** Each folder has an equal part of the limit, so that making room looks at few files. */
const FOLDER_COUNT = 64;
/** The part of a folder's limit that making room frees. */
const FREED_SHARE = 1 / 8;

/** The bytes that this process may still write to each folder before it makes room again. */
const roomLeft = new Map<string, number>();

function digestOf(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest();
}

function onDisk(bytes: number): number {
  return Math.ceil(bytes / DISK_BLOCK_BYTES) * DISK_BLOCK_BYTES;
}

function limitInBytes(): number {
  const given = process.env.LATHE_IMAGE_CACHE_MB;
  const megabytes = given ? Number(given) : DEFAULT_MEGABYTES;
  if (!(megabytes >= 0)) {
    throw new UserError({
      code: "bad-environment",
      message: `LATHE_IMAGE_CACHE_MB is ${quote(String(given))}, which is not a size`,
      hint: "Set it to a number of megabytes, or to 0 for no cache.",
    });
  }
  return megabytes * 1e6;
}

export class PixelCache {
  readonly #folderLimit = limitInBytes() / FOLDER_COUNT;
  readonly #recipe: string;

  /** `recipe` is all that the pixels depend on, besides the file's content. */
  constructor(recipe: readonly (string | number)[]) {
    this.#recipe = JSON.stringify([VERSION, ...recipe]);
  }

  async pixelsOf(content: Uint8Array, make: () => Promise<Uint8Array>): Promise<Uint8Array> {
    if (this.#folderLimit === 0) {
      return make();
    }
    const key = createHash("sha256").update(this.#recipe).update(content).digest();
    const folder = cachePath("images", String(key.readUInt8() % FOLDER_COUNT));
    const name = `${key.toString("hex")}.v${VERSION}`;
    const kept = await readEntry(join(folder, name));
    if (kept !== undefined) {
      return kept;
    }
    const pixels = await make();
    // A full or read-only disk costs time, and nothing else.
    await this.#store(folder, name, pixels).catch(() => {});
    return pixels;
  }

  async #store(folder: string, name: string, pixels: Uint8Array): Promise<void> {
    const bytes = onDisk(DIGEST_BYTES + pixels.length);
    if (bytes > this.#folderLimit) {
      return;
    }
    let room = roomLeft.get(folder) ?? 0;
    const isFull = room < bytes;
    if (isFull) {
      room = Math.max(bytes, this.#folderLimit * FREED_SHARE);
    }
    roomLeft.set(folder, room - bytes);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    if (isFull) {
      await removeOldest(folder, this.#folderLimit - room);
    }
    await writeFile(join(folder, name), Buffer.concat([digestOf(pixels), pixels]));
  }
}

/** An entry that is torn, or still being written, fails its digest and counts as absent. */
async function readEntry(path: string): Promise<Uint8Array | undefined> {
  const entry = await readFile(path).catch(() => Buffer.alloc(0));
  const pixels = entry.subarray(DIGEST_BYTES);
  return digestOf(pixels).equals(entry.subarray(0, DIGEST_BYTES)) ? pixels : undefined;
}

async function removeOldest(folder: string, bytesToKeep: number): Promise<void> {
  const names = (await readdir(folder)).filter((name) => /^[0-9a-f]{64}\.v\d+$/.test(name));
  const entries = await Promise.all(
    names.map(async (name) => {
      const path = join(folder, name);
      const { size, mtimeMs } = await stat(path).catch(() => ({ size: 0, mtimeMs: 0 }));
      return { path, size, mtimeMs };
    }),
  );
  let total = 0;
  for (const { path, size } of entries.sort((left, right) => right.mtimeMs - left.mtimeMs)) {
    total += onDisk(size);
    if (total > bytesToKeep) {
      await rm(path, { force: true });
    }
  }
}
