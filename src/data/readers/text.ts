import { isAscii, isUtf8, transcode } from "node:buffer";
import * as z from "zod";
import { escapeControls, UserError } from "../../support/errors.js";
import { peek } from "./bytes.js";
import type { ReaderInput } from "./reader.js";

export const encodingOption = z
  .enum(["utf-8", "utf-16le", "utf-16be", "windows-1252"])
  .optional()
  .describe("The text encoding. Detected when absent.");

type Encoding = z.infer<typeof encodingOption>;

export const LONGEST_ROW_BYTES = 16 * 1024 * 1024;

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

const ARCHIVES = [
  { name: "tar", mark: "ustar", offset: 257, unpack: "tar -xf" },
  { name: "zip", mark: "PK\x03\x04", offset: 0, unpack: "unzip" },
];

/** Whole lines of text. Only the last block of a source may lack its final line end. */
export interface TextBlock {
  readonly text: string;
  readonly firstLine: number;
}

/** Counts LF, CRLF and CR alike. */
export function countLineEnds(text: string): number {
  if (text.includes("\r")) {
    return text.match(/\r\n?|\n/g)?.length ?? 0;
  }
  let count = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) {
    count += 1;
  }
  return count;
}

/**
 * Decodes a source and hands each line on as soon as it has ended. A format that may be one long
 * line gives `cutAfter`, an ASCII character after which a block may end too.
 */
export async function* readText(
  input: ReaderInput,
  given: Encoding,
  cutAfter = "\n",
): AsyncGenerator<TextBlock, void> {
  const { piece } = input;
  const { head, chunks } = await peek(input.bytes, UTF8_MARK.length);
  let encoding = given ?? (piece === undefined ? encodingFromHead(head) : piece.encoding);
  let bytes = chunks;
  if (encoding === "utf-16le" || encoding === "utf-16be") {
    bytes = toUtf8(chunks, encoding);
    encoding = "utf-8";
  }
  let firstLine = piece?.firstLine ?? 1;
  for await (const block of wholeLines(bytes, cutAfter, () => rowTooLong(input.file, firstLine))) {
    refuseBinary(block, input.file, firstLine);
    if (encoding === undefined && !isAscii(block)) {
      encoding = guessEncoding(block, input, firstLine);
    }
    const decoded =
      encoding === "windows-1252"
        ? (await import("iconv-lite")).default.decode(block, encoding)
        : decodeUtf8(block, input.file, firstLine);
    const text = firstLine === 1 ? decoded.replace(/^\uFEFF/, "") : decoded;
    yield { text, firstLine };
    firstLine += countLineEnds(text);
  }
}

function rowTooLong(file: string, line: number): UserError {
  return new UserError({
    code: "row-too-long",
    at: { file, line },
    message: `this row is longer than the limit of ${LONGEST_ROW_BYTES / 1024 ** 2} MiB`,
    hint: "Check that the file is a table and that every opening quote is closed.",
  });
}

function encodingFromHead(head: Buffer): Encoding {
  const [first, second] = head;
  if (head.subarray(0, UTF8_MARK.length).equals(UTF8_MARK)) {
    return "utf-8";
  }
  // Without a byte order mark, UTF-16 shows in the zero half of its first character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) {
    return "utf-16le";
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) {
    return "utf-16be";
  }
  return undefined;
}

async function* toUtf8(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) {
    yield Buffer.from(decoder.decode(chunk, { stream: true }));
  }
  yield Buffer.from(decoder.decode());
}

/** Recuts chunks at line ends, which never fall inside a character or between CR and LF. */
async function* wholeLines(
  chunks: AsyncIterable<Buffer>,
  cutAfter: string,
  tooLong: () => UserError,
): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (const chunk of chunks) {
    const lastReturn = chunk.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN);
    const end = Math.max(chunk.lastIndexOf(LINE_FEED), lastReturn, chunk.lastIndexOf(cutAfter)) + 1;
    if (end > 0) {
      yield Buffer.concat([...held, chunk.subarray(0, end)]);
      held = [];
      heldBytes = 0;
    }
    held.push(chunk.subarray(end));
    heldBytes += chunk.length - end;
    if (heldBytes > LONGEST_ROW_BYTES) {
      throw tooLong();
    }
  }
  if (heldBytes > 0) {
    yield Buffer.concat(held);
  }
}

export function linesOf(block: Buffer): Buffer[] {
  const lines = block.toString("latin1").split(/\r\n?|\n/);
  return lines.map((line) => Buffer.from(line, "latin1"));
}

/** The first line beyond ASCII decides, so the choice does not depend on how bytes arrive. */
function guessEncoding(block: Buffer, { file, log }: ReaderInput, firstLine: number): Encoding {
  const lines = linesOf(block);
  const index = lines.findIndex((line) => !isAscii(line));
  if (isUtf8(lines[index] ?? block)) {
    return "utf-8";
  }
  const place = `${escapeControls(file)}, line ${firstLine + index}`;
  log.warn({
    code: "guessed-encoding",
    message: `${place}: not UTF-8, so read as Windows-1252; if that is wrong, save it as UTF-8`,
  });
  return "windows-1252";
}

function decodeUtf8(block: Buffer, file: string, firstLine: number): string {
  if (isAscii(block)) {
    return block.toString("latin1");
  }
  if (isUtf8(block)) {
    // Several times as fast as V8's own decoder.
    return transcode(block, "utf8", "utf16le").toString("utf16le");
  }
  throw new UserError({
    code: "bad-encoding",
    at: { file, line: firstLine + linesOf(block).findIndex((line) => !isUtf8(line)) },
    message: "this line is not valid UTF-8",
    hint: "Save the whole file as UTF-8.",
  });
}

function refuseArchive(head: Buffer, file: string): void {
  const archive = ARCHIVES.find(
    ({ mark, offset }) => head.toString("latin1", offset, offset + mark.length) === mark,
  );
  if (archive !== undefined) {
    throw new UserError({
      code: "not-text",
      at: { file },
      message: `this is a ${archive.name} archive, and not text or a table`,
      hint: `Unpack it with \`${archive.unpack} FILE\`, and give the folder or a file in it.`,
    });
  }
}

function refuseBinary(block: Buffer, file: string, firstLine: number): void {
  if (block.includes(0)) {
    if (firstLine === 1) {
      refuseArchive(block, file);
    }
    throw new UserError({
      code: "not-text",
      at: { file, line: firstLine + linesOf(block).findIndex((line) => line.includes(0)) },
      message: "this line holds a NUL byte, as binary data does and text does not",
      hint: "Export the table as CSV in UTF-8, or remove the NUL bytes.",
    });
  }
}
