// Tells the forms of a vector file apart by their content.

import { counted } from "../../data/log.js";
import { peek } from "../../data/readers/bytes.js";
import { UserError } from "../../support/errors.js";
import { readBinaryRows } from "./binary.js";
import {
  Collector,
  type Header,
  noVectors,
  type ReadVectors,
  type Selection,
} from "./collector.js";
import { readTextRows, usualSize } from "./text.js";

const SAMPLE_BYTES = 2 ** 18;
const LARGEST_SIZE = 2 ** 16;
const BYTE_ORDER_MARK = "\xef\xbb\xbf";
/** Deeplearning4j adds a count of documents. */
const HEADER = /^(\d+)[ \t]+(\d+)(?:[ \t]+0)?[ \t\r]*\n/;
const HINT = "Give a model zip, or a word2vec, GloVe, fastText .vec or Deeplearning4j file.";

export interface OpenedVectors extends ReadVectors {
  readonly format: "text" | "binary" | "glove" | "deeplearning4j" | "lathe";
}

export async function readPlainVectors(
  source: AsyncIterable<Buffer>,
  file: string,
  selection: Selection,
  headerPattern = HEADER,
): Promise<OpenedVectors> {
  const { head, chunks } = await peek(source, SAMPLE_BYTES);
  const start = head.toString("latin1");
  const mark = start.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  const [headerLine = "", words, size] = headerPattern.exec(start.slice(mark)) ?? [];
  const header = headerLine === "" ? undefined : { words: Number(words), size: Number(size) };
  const bodyStart = mark + headerLine.length;
  const sample = start.slice(bodyStart);
  if (sample.trim() === "") {
    throw noVectors(file, 0);
  }
  const lines = sample.split("\n").slice(0, head.length < SAMPLE_BYTES ? undefined : -1);
  const found = usualSize(lines);
  const body = skipBytes(chunks, bodyStart);

  if (header !== undefined && isBinary(sample, found, header)) {
    const collector = new Collector(file, checked(header.size, file), header.words, selection);
    await readBinaryRows(body, collector, header);
    return { ...collector.finish(), format: "binary" };
  }
  // One line that agrees shows that the others are at fault, and reading names the first of them.
  const agrees = (line: string): boolean => usualSize([line]) === header?.size;
  if (header !== undefined && !lines.some(agrees)) {
    throw new UserError({
      code: "header-mismatch",
      at: { file, line: 1 },
      message: `the header says ${counted(header.size, "value")} for each word, but the lines hold ${found}`,
      hint: "Correct the header, or remove it.",
    });
  }
  const rowSize = checked(header?.size ?? found, file);
  const collector = new Collector(file, rowSize, header?.words, selection);
  await readTextRows(body, collector, header === undefined ? 1 : 2);
  return { ...collector.finish(), format: header === undefined ? "glove" : "text" };
}

/** Floats hold bytes that written numbers never do. */
function isBinary(sample: string, valuesPerLine: number, { size }: Header): boolean {
  const start = sample.indexOf(" ") + 1;
  const firstVector = sample.slice(start, start + size * Float32Array.BYTES_PER_ELEMENT);
  return valuesPerLine === 0 && /[^ -~\t\r\n]/.test(firstVector);
}

function checked(size: number, file: string): number {
  if (size < 1 || size > LARGEST_SIZE) {
    const message = "it is not a file of word vectors";
    throw new UserError({ code: "not-vectors", at: { file }, message, hint: HINT });
  }
  return size;
}

/** The first chunk is at least that long. */
async function* skipBytes(chunks: AsyncIterable<Buffer>, count: number): AsyncGenerator<Buffer> {
  let left = count;
  for await (const chunk of chunks) {
    yield chunk.subarray(left);
    left = 0;
  }
}
