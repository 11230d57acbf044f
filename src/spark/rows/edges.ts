// Spark's lines lack a file's byte order mark, and the last one always has a line end. Both bear on
// detection, and the file's size tells what was there.

import { itemAt } from "../../support/lists.js";
import type { SourceFile } from "./files.js";
import type { Segment } from "./segments.js";

const MARK = Buffer.from("\ufeff");

export interface Edges {
  readonly hasMark: boolean;
  /** The bytes of the lines that the file has too. */
  readonly length: number;
}

export function edgesOf(file: SourceFile, segments: readonly Segment[]): Edges {
  const { offset, bytes } = itemAt(segments, -1);
  const read = offset + bytes;
  const lost = /\.gz$/i.test(file.name) ? 0 : file.bytes - read;
  const hasMark = lost === MARK.length || lost === MARK.length - 1;
  const isUnended = lost === (hasMark ? MARK.length : 0) - 1;
  return { hasMark, length: isUnended ? read - 1 : read };
}

/** The bytes as they are stored, from lines that start at the file's start. */
export async function* asStored(
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
  { hasMark, length }: Edges,
): AsyncGenerator<Buffer, void> {
  let offset = 0;
  for await (const chunk of chunks) {
    const stored = chunk.subarray(0, length - offset);
    yield hasMark && offset === 0 ? Buffer.concat([MARK, stored]) : stored;
    offset += chunk.length;
  }
}
