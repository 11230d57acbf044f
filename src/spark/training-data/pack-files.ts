import type { Frame } from "../cluster.js";
import { type ExecutorTask, toFrame } from "../executor-task.js";

const BATCH_BYTES = 4 * 1024 * 1024;

/** A run of a file's bytes, by the file's index. */
export type Piece = readonly [file: number, bytes: Uint8Array];

/** Frames that each hold a list of items, of a few megabytes together. */
export async function* inBatches<Item>(
  items: AsyncIterable<Item>,
  bytesOf: (item: Item) => number,
): AsyncGenerator<Frame, void> {
  let batch: Item[] = [];
  let bytes = 0;
  for await (const item of items) {
    batch.push(item);
    bytes += bytesOf(item);
    if (bytes >= BATCH_BYTES) {
      yield toFrame(batch);
      [batch, bytes] = [[], 0];
    }
  }
  if (batch.length > 0) {
    yield toFrame(batch);
  }
}

async function* piecesOf(files: AsyncIterable<Frame>): AsyncGenerator<Piece, void> {
  for await (const { key, bytes } of files) {
    for (let start = 0; start < bytes.length; start += BATCH_BYTES) {
      yield [key, bytes.subarray(start, start + BATCH_BYTES)];
    }
  }
}

/** Joins small files into batches, and cuts large ones up. */
export const packFiles: ExecutorTask<null> = {
  name: "packFiles",
  async *run(_, { inputs }) {
    for (const files of inputs) {
      yield* inBatches(piecesOf(files), ([, bytes]) => bytes.length);
    }
  },
};
