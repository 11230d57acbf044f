// word2vec's text form, fastText's .vec and GloVe: on each line a word, and then its values.

import { isUtf8 } from "node:buffer";
import { counted } from "../../data/log.js";
import { quote, UserError } from "../../support/errors.js";
import type { Collector } from "./collector.js";

const NEWLINE = 0x0a;
const LONGEST_LINE = 2 ** 24;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$|^[-+]?(nan|inf|infinity)$/i;
/** As Deeplearning4j writes a word. */
const BASE64_WORD = /^B64:([A-Za-z0-9+/]+={0,2})$/;

/** How many numbers most of these lines end in. A word may end in one too, as "route 66" does. */
export function usualSize(lines: readonly string[]): number {
  const votes = new Map<number, number>();
  for (const line of lines) {
    const fields = line.split(/[ \t\r]+/).filter((field) => field !== "");
    if (fields.length > 0) {
      const lastOfWord = fields.findLastIndex((field, at) => at === 0 || !NUMBER.test(field));
      const size = fields.length - 1 - lastOfWord;
      votes.set(size, (votes.get(size) ?? 0) + 1);
    }
  }
  // In a tie the earlier line wins.
  return [...votes].sort(([, left], [, right]) => right - left)[0]?.[0] ?? 0;
}

/** The bytes of each line, a chunk's worth at a time. */
export async function* linesOf(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  file: string,
): AsyncGenerator<Buffer[], void> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const lines: Buffer[] = [];
    let start = 0;
    for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
      lines.push(bytes.subarray(start, end));
      start = end + 1;
    }
    rest = bytes.subarray(start);
    if (rest.length > LONGEST_LINE) {
      throw badLine({ file }, "a line is too long to be a word and its vector");
    }
    yield lines;
  }
  yield [rest];
}

export async function readTextRows(
  chunks: AsyncIterable<Buffer>,
  collector: Collector,
  firstLine: number,
): Promise<void> {
  const scratch = new Float32Array(collector.size);
  let line = firstLine;
  for await (const lines of linesOf(chunks, collector.file)) {
    for (const bytes of lines) {
      readRow(bytes, line++, collector, scratch);
      if (collector.isFull) {
        return;
      }
    }
  }
}

/** Reads from the end, because a word may hold spaces. */
function readRow(bytes: Buffer, line: number, collector: Collector, values: Float32Array): void {
  const { file, size } = collector;
  // One character for each byte, so that places in the two agree.
  const text = bytes.toString("latin1");
  let end = beforeBlanks(text, text.length);
  if (end === 0) {
    return;
  }
  for (let place = size - 1; place >= 0; place--) {
    let start = end;
    while (start > 0 && !isBlank(text.charCodeAt(start - 1))) {
      start -= 1;
    }
    if (start === 0) {
      const found = size - 1 - place;
      throw badLine({ file, line }, `expected ${counted(size, "value")}, found ${found}`);
    }
    values[place] = Number(text.slice(start, end));
    if (!Number.isFinite(values[place])) {
      const found = quote(bytes.toString("utf8", start, end));
      const message = `expected ${counted(size, "finite number")} after the word, found ${found} among them`;
      throw badLine({ file, line }, message);
    }
    end = beforeBlanks(text, start);
  }
  const wordBytes = bytes.subarray(0, end);
  const word = decodeWord(wordBytes.toString());
  if (!isUtf8(wordBytes)) {
    collector.note("broken-word", word);
  }
  if (/ -?\d+\.\d+$/.test(word)) {
    collector.note("number-in-word", word);
  }
  collector.add(word)?.set(values);
}

export function decodeWord(written: string): string {
  const encoded = BASE64_WORD.exec(written)?.[1];
  return encoded === undefined ? written : Buffer.from(encoded, "base64").toString();
}

function isBlank(code: number): boolean {
  return code === 0x20 || code === 0x09 || code === 0x0d;
}

function beforeBlanks(text: string, from: number): number {
  let end = from;
  while (end > 0 && isBlank(text.charCodeAt(end - 1))) {
    end -= 1;
  }
  return end;
}

function badLine(at: { file: string; line?: number }, message: string): UserError {
  const hint = "Correct the line or, if the file was cut short, copy it again.";
  return new UserError({ code: "bad-vector", at, message, hint });
}
