// Features on disk. A file holds the values and then their SHA-256, and is named by its key.

import { createHash } from "node:crypto";
import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { bytesOf } from "../../support/bytes.js";
import { cachePath } from "../../support/cache-folder.js";
import { writeFileAtomically } from "../../support/files.js";

/** Part of every key, so files of another format are never read. */
const FORMAT_VERSION = 1;
/** One update of a hash takes less than 2 GiB. */
const PIECE_BYTES = 2 ** 30;

export function digestOf(parts: readonly (string | ArrayBufferView)[]): Buffer {
  const hash = createHash("sha256").update(`features ${FORMAT_VERSION}`);
  for (const part of parts) {
    const bytes = typeof part === "string" ? Buffer.from(part) : bytesOf(part);
    hash.update(` ${bytes.length} `);
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      hash.update(bytes.subarray(start, start + PIECE_BYTES));
    }
  }
  return hash.digest();
}

/** Fills `values`, unless the file is missing or damaged. */
export async function readFeatures(key: Buffer, values: Float32Array): Promise<boolean> {
  const file = await readFile(pathOf(key)).catch(() => undefined);
  const content = file?.subarray(0, values.byteLength);
  if (!(content && file?.subarray(values.byteLength).equals(digestOf([content])))) {
    return false;
  }
  bytesOf(values).set(content);
  return true;
}

export async function writeFeatures(key: Buffer, values: Float32Array): Promise<void> {
  await mkdir(dirname(pathOf(key)), { recursive: true });
  await writeFileAtomically(pathOf(key), Buffer.concat([bytesOf(values), digestOf([values])]));
}

function pathOf(key: Buffer): string {
  return cachePath("features", key.toString("hex"));
}
