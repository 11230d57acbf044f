// A segment is what one partition has of one file: whole lines, which need not be whole records.

import { isAscii, isUtf8 } from "node:buffer";
import { formatFromContent } from "../../data/readers/detect.js";
import { countLineEnds, linesOf } from "../../data/readers/text.js";
import { itemAt } from "../../support/lists.js";
import type { Cluster, Dataset, Frame } from "../cluster.js";
import { type ExecutorTask, fromFrame, type TaskContext, toFrame } from "../executor-task.js";

export interface SegmentId {
  readonly partition: number;
  /** The file's index in the source. */
  readonly file: number;
}

/** Bytes of a segment, counted from its start. */
export interface Span extends SegmentId {
  readonly from: number;
  readonly to: number;
}

interface Census {
  bytes: number;
  lineEnds: number;
  hasQuote: boolean;
  /** Whether a file that starts so is no text of lines. */
  isBinary: boolean;
  /** The first line beyond ASCII, counted from 0. It settles the encoding. */
  foreign?: { readonly line: number; readonly isUtf8: boolean };
}

export interface Segment extends SegmentId, Readonly<Census> {
  /** The bytes of the file before it. */
  readonly offset: number;
  readonly firstLine: number;
}

interface SegmentBytes extends SegmentId {
  readonly chunks: AsyncIterable<Buffer>;
}

/** Whatever is left unread of a segment is passed over when the next is taken. */
export async function* segmentsOf(context: TaskContext): AsyncGenerator<SegmentBytes, void> {
  const frames = itemAt(context.inputs, 0)[Symbol.asyncIterator]();
  let next = await frames.next();
  async function* chunksOf(file: number): AsyncGenerator<Buffer, void> {
    for (; next.done !== true && next.value.key === file; next = await frames.next()) {
      yield bufferOf(next.value);
    }
  }
  while (next.done !== true) {
    const file = next.value.key;
    yield { partition: context.partition, file, chunks: chunksOf(file) };
    while (next.done !== true && next.value.key === file) {
      next = await frames.next();
    }
  }
}

function bufferOf({ bytes }: Frame): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function findFor<Item extends SegmentId>(
  items: readonly Item[],
  { partition, file }: SegmentId,
): Item | undefined {
  return items.find((item) => item.partition === partition && item.file === file);
}

export async function* within(
  chunks: AsyncIterable<Buffer>,
  { from, to }: Pick<Span, "from" | "to">,
): AsyncGenerator<Buffer, void> {
  let offset = 0;
  for await (const chunk of chunks) {
    const inside = chunk.subarray(Math.max(0, from - offset), Math.max(0, to - offset));
    offset += chunk.length;
    if (inside.length > 0) {
      yield inside;
    }
  }
}

const SNIFFED_BYTES = 4096;

function startsAsBinary(chunk: Buffer): boolean {
  const head = chunk.subarray(0, SNIFFED_BYTES);
  const isGzipOrUtf16 = ["1f8b", "fffe", "feff"].includes(head.toString("hex", 0, 2));
  const isPacked = ["xlsx", "parquet"].includes(formatFromContent(head) ?? "");
  return isGzipOrUtf16 || isPacked || head.includes(0);
}

export const censusTask: ExecutorTask<null> = {
  name: "rows.census",
  async *run(_, context) {
    for await (const { file, chunks } of segmentsOf(context)) {
      const census: Census = { bytes: 0, lineEnds: 0, hasQuote: false, isBinary: false };
      for await (const chunk of chunks) {
        census.isBinary ||= census.bytes === 0 && startsAsBinary(chunk);
        census.hasQuote ||= chunk.includes('"');
        if (census.foreign === undefined && !isAscii(chunk)) {
          const lines = linesOf(chunk);
          const index = lines.findIndex((line) => !isAscii(line));
          census.foreign = { line: census.lineEnds + index, isUtf8: isUtf8(itemAt(lines, index)) };
        }
        census.bytes += chunk.length;
        census.lineEnds += countLineEnds(chunk.toString("latin1"));
      }
      yield toFrame(census, file);
    }
  },
};

/** For each file, its segments in order. */
export async function takeCensus(
  cluster: Cluster,
  lines: Dataset,
  fileCount: number,
): Promise<Segment[][]> {
  const files = Array.from({ length: fileCount }, (): Segment[] => []);
  const counted = await cluster.map({ task: censusTask, options: null }, lines);
  for await (const frame of cluster.collect(counted)) {
    const { partition, key: file } = frame;
    const segments = itemAt(files, file);
    const last = segments.at(-1);
    const offset = last === undefined ? 0 : last.offset + last.bytes;
    const firstLine = last === undefined ? 1 : last.firstLine + last.lineEnds;
    segments.push({ ...fromFrame<Census>(frame), partition, file, offset, firstLine });
  }
  return files;
}

/** Where the bytes of a file between two offsets lie. */
export function spansOf(segments: readonly Segment[], start: number, end: number): Span[] {
  const spans = segments.map(({ partition, file, offset, bytes }) => {
    return {
      partition,
      file,
      from: Math.max(0, start - offset),
      to: Math.min(bytes, end - offset),
    };
  });
  return spans.filter(({ from, to }) => from < to);
}

export const excerptsTask: ExecutorTask<readonly (Span & { readonly key: number })[]> = {
  name: "rows.excerpts",
  async *run(all, context) {
    const spans = all.filter(({ partition }) => partition === context.partition);
    if (spans.length === 0) {
      return;
    }
    for await (const { file, chunks } of segmentsOf(context)) {
      let offset = 0;
      for await (const chunk of chunks) {
        for (const { from, to, key } of spans.filter((span) => span.file === file)) {
          const bytes = chunk.subarray(Math.max(0, from - offset), Math.max(0, to - offset));
          yield* bytes.length > 0 ? [{ key, bytes }] : [];
        }
        offset += chunk.length;
      }
    }
  },
};

/** Brings the bytes of each list of spans to this machine. */
export async function fetchExcerpts(
  cluster: Cluster,
  lines: Dataset,
  excerpts: readonly (readonly Span[])[],
): Promise<Buffer[]> {
  const parts = excerpts.map((): Uint8Array[] => []);
  const options = excerpts.flatMap((spans, key) => spans.map((span) => ({ ...span, key })));
  if (options.length > 0) {
    const dataset = await cluster.map({ task: excerptsTask, options }, lines);
    for await (const { key, bytes } of cluster.collect(dataset)) {
      itemAt(parts, key).push(bytes);
    }
  }
  return parts.map((chunks) => Buffer.concat(chunks));
}
