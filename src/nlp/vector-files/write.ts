import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { counted } from "../../data/log.js";
import { formatNumbers } from "../../data/writers/numbers.js";
import { quote, type Warning } from "../../support/errors.js";
import type { Output } from "../../support/files.js";
import type { WordVectors } from "../word-vectors.js";

export const VECTOR_FORMATS = ["text", "binary", "glove", "fasttext"] as const;

export type VectorFormat = (typeof VECTOR_FORMATS)[number];

const ROWS_AT_ONCE = 1024;
/** What other programs take for the end of a word, or of a line. */
const BREAKS = /[ \p{Cc}]/gu;

/** The form that a file's name suggests. */
export function formatOfName(path: string): VectorFormat {
  const ending = /\.(bin|vec)(\.gz)?$/i.exec(path)?.[1]?.toLowerCase();
  if (ending === undefined) {
    return "text";
  }
  return ending === "bin" ? "binary" : "fasttext";
}

export async function writeVectors(
  vectors: WordVectors,
  output: Output,
  { format, isGzipped }: { readonly format: VectorFormat; readonly isGzipped: boolean },
  signal?: AbortSignal,
): Promise<Warning[]> {
  // Gzip members, one after another, are one gzip file.
  const write = async (bytes: Buffer): Promise<void> =>
    output.write(isGzipped ? await promisify(gzip)(bytes) : bytes);
  const { words, warnings } = writableWords(vectors);
  const encode = format === "binary" ? binaryRow : textRow;
  if (format !== "glove") {
    await write(Buffer.from(`${words.length} ${vectors.size}\n`));
  }
  for (let first = 0; first < words.length; first += ROWS_AT_ONCE) {
    signal?.throwIfAborted();
    const part = words.slice(first, first + ROWS_AT_ONCE);
    await write(Buffer.concat(part.map((word, at) => encode(word, vectors.row(first + at)))));
  }
  return warnings;
}

function textRow(word: string, values: Float32Array): Buffer {
  return Buffer.from(`${word} ${formatNumbers(values, "").join(" ")}\n`);
}

function binaryRow(word: string, values: Float32Array): Buffer {
  // Every processor that the engine runs on is little-endian.
  const floats = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return Buffer.concat([Buffer.from(`${word} `), floats, Buffer.from("\n")]);
}

function writableWords(vectors: WordVectors): { words: string[]; warnings: Warning[] } {
  const originals = new Map<string, string>();
  const words = vectors.words.map((word) => {
    let written = word.replace(BREAKS, "_") || "_";
    if (written !== word) {
      while (vectors.has(written) || originals.has(written)) {
        written += "_";
      }
      originals.set(written, word);
    }
    return written;
  });
  const warnings = [...originals].slice(0, 1).map(([written, word]) => ({
    code: "renamed-word",
    message: `wrote "_" for the spaces and control characters in ${counted(originals.size, "word")}, such as ${quote(written)} for ${quote(word)}`,
  }));
  return { words, warnings };
}
