// word2vec's binary form: a word, a space and little-endian floats, perhaps with a line end.

import { isUtf8 } from "node:buffer";
import { counted } from "../../data/log.js";
import { quote, UserError } from "../../support/errors.js";
import type { Collector, Header } from "./collector.js";

const SPACE = 0x20;
const NEWLINE = 0x0a;
const LONGEST_WORD = 2 ** 16;
const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

export async function readBinaryRows(
  chunks: AsyncIterable<Buffer>,
  collector: Collector,
  header: Header,
): Promise<void> {
  const disagreement = (reason: string): UserError =>
    new UserError({
      code: "header-mismatch",
      at: { file: collector.file },
      message: `the header says ${counted(header.words, "word")} of ${counted(header.size, "value")}, but ${reason}`,
      hint: "Correct the header or, if the file was cut short, copy it again.",
    });
  const vectorBytes = header.size * FLOAT_BYTES;
  let rest: Buffer = Buffer.alloc(0);
  let garbled = 0;
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    let space = rest.indexOf(SPACE);
    while (space >= 0 && space + vectorBytes < rest.length && !collector.isFull) {
      const wordBytes = rest.subarray(rest[0] === NEWLINE ? 1 : 0, space);
      const word = wordBytes.toString();
      if (!isUtf8(wordBytes)) {
        collector.note("broken-word", word);
      }
      garbled += Number(/[\p{Cc}\uFFFD]./su.test(word));
      const row = collector.add(word);
      if (row !== undefined && !copyFloats(rest, space + 1, row)) {
        throw disagreement(`the values of ${quote(word)} are not all finite numbers`);
      }
      rest = rest.subarray(space + 1 + vectorBytes);
      space = rest.indexOf(SPACE);
    }
    if (collector.isFull) {
      break;
    }
    if (space < 0 && rest.length > LONGEST_WORD) {
      throw disagreement(`word ${collector.rowsRead + 1} has no end`);
    }
  }
  // With a wrong size, every word but the first is read from the middle of a vector.
  if (garbled > 1 && garbled >= collector.rowsRead / 2) {
    throw disagreement("most words are unreadable at that size");
  }
  if (!collector.isFull && rest.toString("latin1").trim() !== "") {
    throw disagreement(`the file ends in the middle of vector ${collector.rowsRead + 1}`);
  }
}

/** Tells whether they are all finite. */
function copyFloats(bytes: Buffer, start: number, row: Float32Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset + start, row.byteLength);
  let sum = 0;
  for (let place = 0; place < row.length; place++) {
    const value = view.getFloat32(place * FLOAT_BYTES, true);
    row[place] = value;
    sum += value;
  }
  return Number.isFinite(sum);
}
