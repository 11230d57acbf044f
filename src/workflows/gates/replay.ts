import { stat } from "node:fs/promises";
import { Readable } from "node:stream";
import { readBytes } from "../../data/readers/bytes.js";
import { TemporaryFile } from "../../support/temporary-file.js";
import type { DataSource } from "../../tasks/model.js";

const CHUNK_BYTES = 512 * 1024;

export interface Replay {
  /** Each call starts at the beginning. */
  open(): DataSource;
  close(): void;
}

/** With `isReadTwice`, standard input or a named pipe is first copied to a temporary file. */
export async function replayOf(source: DataSource, isReadTwice: boolean): Promise<Replay> {
  if (!isReadTwice || !(await isPipe(source.path))) {
    return { open: () => source, close: () => {} };
  }
  const copy = new TemporaryFile();
  for await (const chunk of readBytes(source)) {
    copy.append(chunk);
  }
  function* chunks(): Generator<Buffer, void> {
    for (let offset = 0; offset < copy.bytes; offset += CHUNK_BYTES) {
      yield copy.read(offset, Math.min(CHUNK_BYTES, copy.bytes - offset));
    }
  }
  return {
    open: () => ({ ...source, path: "-", stdin: Readable.from(chunks()) }),
    close: () => copy.close(),
  };
}

async function isPipe(path: string): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  return path === "-" || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
}
