import { createReadStream, readFileSync, statSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { remoteFilesFor } from "../../support/data-files.js";
import { UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import type { LayoutProbe } from "./pieces.js";

export interface ByteSource {
  /** A file, or `-` for `stdin`. */
  readonly path: string;
  /** The file's bytes, if they come from elsewhere. The path then only names it. */
  readonly content?: Iterable<Uint8Array> | AsyncIterable<Uint8Array> | undefined;
  readonly probe?: LayoutProbe | undefined;
  /** Defaults to the process's standard input. */
  readonly stdin?: Readable | undefined;
  /** Stops reading, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
  /** Sees every byte after decompression, for a fingerprint. */
  readonly onBytes?: ((chunk: Uint8Array) => void) | undefined;
  /** Counts the bytes as they come from the file, before decompression. */
  readonly onFileBytes?: ((count: number) => void) | undefined;
}

const CHUNK_BYTES = 64 * 1024;
/** Each read is a round trip to another thread, so one fetches several chunks. */
const READ_BYTES = 8 * CHUNK_BYTES;

export function sourceName({ path }: ByteSource): string {
  return path === "-" ? "standard input" : path;
}

/** The source's bytes as they arrive. Gzip is recognised by content, so it works on a pipe too. */
export async function* readBytes(source: ByteSource): AsyncGenerator<Buffer, void> {
  const { signal, onBytes } = source;
  signal?.throwIfAborted();
  const stream = streamOf(source);
  const stop = (): void => void stream.destroy();
  signal?.addEventListener("abort", stop);
  try {
    const { head, chunks } = await peek(inChunks(stream, source), 2);
    const isGzip = head[0] === 0x1f && head[1] === 0x8b;
    for await (const chunk of isGzip ? await gunzip(chunks) : chunks) {
      signal?.throwIfAborted();
      onBytes?.(chunk);
      yield chunk;
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw explain(error, sourceName(source));
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
  }
}

function streamOf({ path, content, stdin }: ByteSource): Readable {
  if (content !== undefined) {
    return Readable.from(content);
  }
  return path === "-" ? (stdin ?? process.stdin) : fileStream(path);
}

/** A small file is read at once: thousands of them would otherwise wait on the thread pool. */
function fileStream(path: string): Readable {
  const remote = remoteFilesFor(path);
  if (remote !== undefined) {
    return Readable.from(remote.read(path), { highWaterMark: 1 });
  }
  async function* whole(): AsyncGenerator<Buffer, void> {
    // Lets signals and the display have their turn.
    await setImmediate();
    yield readFileSync(path);
  }
  return isSmallFile(path)
    ? Readable.from(whole())
    : createReadStream(path, { highWaterMark: READ_BYTES });
}

function isSmallFile(path: string): boolean {
  return regularFileBytes(path) <= CHUNK_BYTES;
}

export function isLargeFile({ path, content }: ByteSource): boolean {
  return content === undefined && path !== "-" && regularFileBytes(path) > READ_BYTES;
}

/** NaN for anything but a regular file. */
function regularFileBytes(path: string): number {
  try {
    const stats = statSync(path);
    return stats.isFile() ? stats.size : Number.NaN;
  } catch {
    // Reading it then tells what is wrong.
    return Number.NaN;
  }
}

/** Cuts large chunks up, so that the size of a batch does not depend on the stream. */
export async function* inChunks(
  stream: AsyncIterable<Buffer | string>,
  { onFileBytes }: Pick<ByteSource, "onFileBytes"> = {},
): AsyncGenerator<Buffer, void> {
  for await (const chunk of stream) {
    const bytes = Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
    onFileBytes?.(bytes.length);
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      yield bytes.subarray(start, start + CHUNK_BYTES);
    }
  }
}

/** Looks at the first bytes of a stream. `chunks` still starts with them. */
export async function peek(
  source: AsyncIterable<Buffer>,
  leastBytes: number,
): Promise<{ head: Buffer; chunks: AsyncIterable<Buffer> }> {
  const iterator = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < leastBytes) {
    const next = await iterator.next();
    if (next.done === true) {
      break;
    }
    head = Buffer.concat([head, next.value]);
  }
  async function* resume(): AsyncGenerator<Buffer, void> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, chunks: resume() };
}

async function gunzip(chunks: AsyncIterable<Buffer>): Promise<AsyncIterable<Buffer>> {
  const { createGunzip } = await import("node:zlib");
  // A failure of either stream reaches whoever iterates over the last one.
  return pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

function explain(error: unknown, file: string): unknown {
  if (error instanceof Error && "code" in error && String(error.code).startsWith("Z_")) {
    return new UserError({
      code: "damaged-gzip",
      at: { file },
      message: `the compressed data is damaged (${error.message})`,
      hint: "Copy or download the file again.",
      cause: error,
    });
  }
  return fileError(error, file, "read");
}
