import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { fileError } from "../../support/files.js";
import type { RemoteFile } from "../cluster.js";

/** What Hadoop's writers leave beside their output. */
const BOOKKEEPING = ["**/_SUCCESS", "**/_temporary/**"];

/** The files of a path on this machine. Folders and globs leave out hidden ones. */
export async function listLocalFiles(given: string): Promise<RemoteFile[]> {
  const asUrl = given.replace(/[?#]/g, encodeURIComponent);
  const path = given.startsWith("file:") ? fileURLToPath(asUrl) : given;
  const names = await namesAt(path);
  const files: RemoteFile[] = [];
  for (const name of names.sort()) {
    files.push({ uri: pathToFileURL(name).href, bytes: (await stat(name)).size });
  }
  return files;
}

async function namesAt(path: string): Promise<string[]> {
  const { glob, isDynamicPattern } = await import("tinyglobby");
  const options = { absolute: true, ignore: BOOKKEEPING };
  try {
    const found = await stat(path);
    return found.isDirectory() ? await glob("**", { ...options, cwd: path }) : [resolve(path)];
  } catch (error) {
    if (isDynamicPattern(path)) {
      return glob(path, options);
    }
    throw fileError(error, path, "read");
  }
}
