// Looking at data files, which lie on this machine or, during a run on a cluster, behind a URI.

import { AsyncLocalStorage } from "node:async_hooks";
import type { Dirent, Stats } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { fileError, readUserFile } from "./files.js";
import { isUri } from "./uri.js";

export type FileFacts = Pick<Stats, "isFile" | "isDirectory" | "size">;
export type FolderEntry = Pick<Dirent, "name" | "isFile" | "isDirectory" | "isSymbolicLink">;

export interface RemoteFiles {
  /** Says that these are about to be read, so that they can be fetched together. */
  expect(paths: readonly string[]): Promise<void>;
  factsOf(path: string): Promise<FileFacts | undefined>;
  entriesOf(folder: string): Promise<FolderEntry[]>;
  read(path: string): AsyncIterable<Buffer>;
}

const current = new AsyncLocalStorage<RemoteFiles>();

export function withRemoteFiles<Result>(files: RemoteFiles, work: () => Result): Result {
  return current.run(files, work);
}

/** Undefined for a path that this machine reads itself. */
export function remoteFilesFor(path: string): RemoteFiles | undefined {
  return isUri(path) && !/^https?:/i.test(path) ? current.getStore() : undefined;
}

export async function expectFiles(paths: readonly string[]): Promise<void> {
  await current.getStore()?.expect(paths.filter((path) => remoteFilesFor(path) !== undefined));
}

/** Undefined if nothing is there. */
export function factsOf(path: string): Promise<FileFacts | undefined> {
  return remoteFilesFor(path)?.factsOf(path) ?? stat(path).catch(() => undefined);
}

export async function requireFacts(path: string): Promise<FileFacts> {
  const found = await (remoteFilesFor(path)?.factsOf(path) ?? stat(path)).catch((error) => {
    throw fileError(error, path, "read");
  });
  if (found === undefined) {
    throw missingFile(path);
  }
  return found;
}

/** The error that the disk would give. */
export function missingFile(path: string): unknown {
  const cause = Object.assign(new Error("no such file"), { code: "ENOENT", syscall: "stat" });
  return fileError(cause, path, "read");
}

export function entriesOf(folder: string): Promise<FolderEntry[]> {
  return remoteFilesFor(folder)?.entriesOf(folder) ?? readdir(folder, { withFileTypes: true });
}

export async function readDataFile(path: string): Promise<Buffer> {
  const remote = remoteFilesFor(path);
  if (remote === undefined) {
    return readUserFile(path);
  }
  const chunks: Buffer[] = [];
  for await (const chunk of remote.read(path)) {
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
