import { createHash } from "node:crypto";
import { constants, createReadStream } from "node:fs";
import { mkdir, open, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { escapeControls, UserError } from "./errors.js";
import { fileError } from "./files.js";

const PARTIAL_CONTENT = 206;
const RANGE_NOT_SATISFIABLE = 416;
const MOST_ATTEMPTS = 5;

/** A file whose content is known beforehand, which is what makes resuming and plain HTTP safe. */
export interface RemoteFile {
  readonly url: string;
  readonly bytes: number;
  readonly sha256: string;
}

/** The bytes that a resumed download had already count in neither figure. */
export interface DownloadProgress {
  readonly bytes: number;
  readonly totalBytes: number;
  readonly seconds: number;
}

export interface DownloadOptions {
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: DownloadProgress) => void) | undefined;
}

/**
 * Puts a checked copy at `path`, unless one is there, and tells whether it had to. Until it is
 * whole the file is `path.part`, from which a later call goes on.
 */
export async function download(
  remote: RemoteFile,
  path: string,
  options: DownloadOptions = {},
): Promise<boolean> {
  const partial = `${path}.part`;
  try {
    if (await isCopyOf(remote, path)) {
      return false;
    }
    await mkdir(dirname(path), { recursive: true });
    const wasBegun = (await sizeOf(partial)) > 0;
    let isSound = await complete(remote, partial, options);
    if (!isSound && wasBegun) {
      // The fault may have been in the part that was there before.
      isSound = await complete(remote, partial, options);
    }
    if (!isSound) {
      throw wrongContent(remote, `its SHA-256 is not ${remote.sha256}`);
    }
    await rename(partial, path);
    return true;
  } catch (error) {
    options.signal?.throwIfAborted();
    throw fileError(error, path, "write");
  }
}

async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}

async function isCopyOf({ bytes, sha256 }: RemoteFile, path: string): Promise<boolean> {
  if ((await stat(path).catch(() => undefined))?.size !== bytes) {
    return false;
  }
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) {
    hash.update(chunk);
  }
  return hash.digest("hex") === sha256;
}

/** Fetches what the file lacks, and removes the file if it then fails its checksum. */
async function complete(
  remote: RemoteFile,
  partial: string,
  options: DownloadOptions,
): Promise<boolean> {
  let held = await sizeOf(partial);
  for (let attempt = 1; held < remote.bytes; attempt += 1) {
    const reason = await fetchFrom(held, remote, partial, options);
    options.signal?.throwIfAborted();
    const before = held;
    held = await sizeOf(partial);
    if (held < remote.bytes && (held <= before || attempt === MOST_ATTEMPTS)) {
      throw failed(remote, `stopped at ${held} of ${remote.bytes} bytes (${reason})`);
    }
  }
  const isSound = await isCopyOf(remote, partial);
  if (!isSound) {
    await rm(partial, { force: true });
  }
  return isSound;
}

/** Writes what one request gives, and tells why it ended. */
async function fetchFrom(
  held: number,
  remote: RemoteFile,
  partial: string,
  { signal, onProgress }: DownloadOptions,
): Promise<string> {
  const response = await request(remote, held, signal);
  const start = response.status === PARTIAL_CONTENT ? held : 0;
  const started = performance.now();
  // Not appending: a second process then writes the same bytes to the same places.
  const file = await open(partial, constants.O_WRONLY | constants.O_CREAT);
  let position = start;
  try {
    for await (const chunk of response.body ?? []) {
      if (position + chunk.length > remote.bytes) {
        await rm(partial, { force: true });
        throw wrongContent(remote, `it is longer than ${remote.bytes} bytes`);
      }
      for (let done = 0; done < chunk.length; ) {
        done += (await file.write(chunk, done, chunk.length - done, position + done)).bytesWritten;
      }
      position += chunk.length;
      const seconds = (performance.now() - started) / 1000;
      onProgress?.({ bytes: position - start, totalBytes: remote.bytes - start, seconds });
    }
    await file.sync();
    return "the server sent no more";
  } catch (error) {
    // This is how fetch reports a broken connection.
    if (error instanceof TypeError) {
      return reasonOf(error);
    }
    throw error;
  } finally {
    await file.close();
  }
}

async function request(remote: RemoteFile, from: number, signal?: AbortSignal): Promise<Response> {
  const headers = { "accept-encoding": "identity", ...(from > 0 && { range: `bytes=${from}-` }) };
  const response = await fetch(remote.url, { headers, signal: signal ?? null }).catch((error) => {
    throw failed(remote, `could not start (${reasonOf(error)})`);
  });
  if (response.ok) {
    return response;
  }
  await response.body?.cancel();
  if (response.status === RANGE_NOT_SATISFIABLE && from > 0) {
    return request(remote, 0, signal);
  }
  throw failed(remote, `was refused with HTTP status ${response.status}`);
}

function reasonOf(error: Error): string {
  const detail = error.cause instanceof Error ? error.cause.message : "";
  return escapeControls(detail || error.message);
}

function failed({ url }: RemoteFile, outcome: string): UserError {
  return new UserError({
    code: "download-failed",
    at: { file: url },
    message: `the download ${outcome}`,
    hint: "Check the connection and try again, or use a mirror. What has arrived is kept.",
  });
}

function wrongContent({ url }: RemoteFile, reason: string): UserError {
  return new UserError({
    code: "wrong-checksum",
    at: { file: url },
    message: `this is not the expected file: ${reason}`,
    hint: "It was discarded. Try again, or use a mirror.",
  });
}
