// The zip of Deeplearning4j's WordVectorSerializer.writeWord2VecModel.

import { UserError } from "../../support/errors.js";
import { limitExpansion } from "../../support/expansion.js";
import { WordVectors } from "../word-vectors.js";
import type { Selection } from "./collector.js";
import { type OpenedVectors, readPlainVectors } from "./plain.js";
import { decodeWord, linesOf } from "./text.js";

const VECTORS_ENTRY = "syn0.txt";
const COUNTS_ENTRY = "frequencies.txt";
/** Words, size and documents. */
const HEADER = /^(\d+) (\d+)(?: \d+)?\r?\n/;
const CHUNK_BYTES = 2 ** 16;

/** Undefined for any other zip. */
export async function readDeeplearning4j(
  zip: Uint8Array,
  file: string,
  selection: Selection,
): Promise<OpenedVectors | undefined> {
  const { [VECTORS_ENTRY]: rows, [COUNTS_ENTRY]: frequencies } = await unzip(zip, file);
  if (rows === undefined) {
    return undefined;
  }
  const entry = `${file} (${VECTORS_ENTRY})`;
  const { vectors, warnings } = await readPlainVectors(inChunks(rows), entry, selection, HEADER);
  const { words, values } = vectors;
  const counts = frequencies && (await readCounts(frequencies, words, file));
  return {
    vectors: new WordVectors({ words, values, counts }),
    warnings,
    format: "deeplearning4j",
  };
}

async function unzip(zip: Uint8Array, file: string): Promise<Partial<Record<string, Uint8Array>>> {
  const { unzipSync } = await import("fflate");
  let claimedBytes = 0;
  try {
    return unzipSync(zip, {
      filter({ name, originalSize }) {
        const isWanted = name === VECTORS_ENTRY || name === COUNTS_ENTRY;
        claimedBytes += isWanted ? originalSize : 0;
        limitExpansion(zip.length, claimedBytes, { file }, 0);
        return isWanted;
      },
    });
  } catch (cause) {
    if (cause instanceof UserError) {
      throw cause;
    }
    throw new UserError({
      code: "damaged-zip",
      at: { file },
      message: "the zip is damaged or cut short",
      hint: "Copy or download the file again.",
      cause,
    });
  }
}

/** Undefined unless each word has one. */
async function readCounts(
  bytes: Uint8Array,
  words: readonly string[],
  file: string,
): Promise<number[] | undefined> {
  const byWord = new Map<string, number>();
  for await (const lines of linesOf(inChunks(bytes), file)) {
    for (const line of lines) {
      const [word = "", count] = line.toString().split(" ");
      byWord.set(decodeWord(word), Number(count));
    }
  }
  const counts = words.map((word) => byWord.get(word) ?? Number.NaN);
  return counts.every(Number.isFinite) ? counts : undefined;
}

async function* inChunks(bytes: Uint8Array): AsyncGenerator<Buffer> {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let start = 0; start < whole.length; start += CHUNK_BYTES) {
    yield whole.subarray(start, start + CHUNK_BYTES);
  }
}
