import { mkdtemp, readdir, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { type DownloadProgress, download } from "../../support/download.js";
import { escapeControls, UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import type { Dataset } from "./catalogue.js";

const ARCHIVE_NAME = /\.(tar\.gz|tgz)$/;

export interface FetchOptions {
  /** Takes the place of the makers' address: a file is at `mirror/DATASET/FILE`. */
  readonly mirror?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((file: string, progress: DownloadProgress) => void) | undefined;
}

/** Makes `folder` hold the dataset, with archives unpacked. Gives the files that were fetched. */
export async function fetchDataset(
  dataset: Dataset,
  folder: string,
  { mirror, signal, onProgress }: FetchOptions = {},
): Promise<string[]> {
  const address = mirror ? `${mirror.replace(/\/+$/, "")}/${dataset.name}/` : dataset.address;
  const fetched: string[] = [];
  for (const file of dataset.files) {
    const path = join(folder, file.name);
    const isNew = await download({ ...file, url: address + file.name }, path, {
      signal,
      onProgress: (progress) => onProgress?.(file.name, progress),
    });
    if (isNew) {
      fetched.push(file.name);
    }
    if (ARCHIVE_NAME.test(file.name)) {
      await unpack(path, folder, signal);
    }
  }
  return fetched;
}

/** Looks at names and sizes only. */
export async function isFetched({ files }: Dataset, folder: string): Promise<boolean> {
  for (const { name, bytes } of files) {
    const found = await stat(join(folder, name)).catch(() => undefined);
    if (found?.size !== bytes) {
      return false;
    }
  }
  return true;
}

/** What the archive holds appears whole or not at all. What is there already is left alone. */
async function unpack(archive: string, folder: string, signal?: AbortSignal): Promise<void> {
  const { extract } = await import("tar");
  const present = new Set(await readdir(folder));
  const staging = await mkdtemp(join(folder, ".unpacking-")).catch((error: unknown) => {
    throw fileError(error, folder, "write");
  });
  try {
    await extract({
      file: archive,
      cwd: staging,
      strict: true,
      preserveOwner: false,
      filter(path, entry): boolean {
        const [top = ""] = path.replace(/^\.\//, "").split("/");
        const isLink = "type" in entry && entry.type.endsWith("Link");
        return !(isLink || present.has(top) || signal?.aborted);
      },
    });
    signal?.throwIfAborted();
    for (const name of await readdir(staging)) {
      await rename(join(staging, name), join(folder, name));
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw explain(error, archive);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

function explain(error: unknown, archive: string): unknown {
  if (!(error instanceof Error) || "syscall" in error) {
    return fileError(error, archive, "write");
  }
  return new UserError({
    code: "bad-archive",
    at: { file: archive },
    message: `it cannot be unpacked (${escapeControls(error.message)})`,
    hint: "Unpack it into the same folder with another tool.",
    cause: error,
  });
}
