// Files of the Hugging Face hub, in the cache that its other clients share.
// The client's own `downloadFileToCacheDir` prints to standard output, leaves half files and has no
// offline mode, so only its transfer and its cache's layout are used.

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { copyFile, mkdir, readFile, rm, symlink } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { downloadFile, getHFHubCachePath, getRepoFolderName } from "@huggingface/hub";
import type { DownloadProgress } from "../support/download.js";
import { escapeControls, quote, UserError } from "../support/errors.js";
import { fileError, openOutput, writeFileAtomically } from "../support/files.js";
import { hubEndpoint, hubToken, isOffline, patienceInMilliseconds } from "./hub-settings.js";

const ADDRESS = /^hf:(\w[\w.-]*\/\w[\w.-]*)(?:@(\w[\w.-]*(?:\/\w[\w.-]*)*))?$/;
const COMMIT = /^[0-9a-f]{40}$/;
const SHA256 = /^[0-9a-f]{64}$/;
const MOST_REDIRECTS = 5;
const NOT_FOUND = 404;
const OFFLINE_HINT =
  "To work offline, name a local .safetensors file or folder as the weights, or copy a filled cache to HF_HUB_CACHE and set HF_HUB_OFFLINE=1.";

export interface HubListeners {
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((file: string, progress: DownloadProgress) => void) | undefined;
}

export interface Snapshot {
  readonly folder: string;
  /** The address, with the commit that it stood for. */
  readonly pinned: string;
}

interface RemoteFile {
  readonly commit: string;
  readonly etag: string;
  readonly size: number;
  readonly url: string;
}

/** Brings `required` into the cache, and `optional` if the repository has it. */
export async function fetchSnapshot(
  address: string,
  files: { readonly required: string; readonly optional: string },
  listeners: HubListeners,
): Promise<Snapshot> {
  const [, name, revision = "main"] = ADDRESS.exec(address) ?? [];
  if (name === undefined) {
    throw new UserError({
      code: "bad-weights",
      message: `${quote(address)} is not an address on the hub`,
      hint: "Write hf:OWNER/NAME, or hf:OWNER/NAME@REVISION.",
    });
  }
  const repository = new Repository(name, listeners);
  const cached = await repository.cachedCommit(revision, files.required);
  const isSettled = cached === revision && repository.knows(revision, files.optional);
  if (cached !== undefined && (isSettled || isOffline())) {
    return repository.snapshot(cached);
  }
  if (isOffline()) {
    throw repository.failure("it is not in the cache, and HF_HUB_OFFLINE is set");
  }
  try {
    return repository.snapshot(await repository.update(revision, files.required, files.optional));
  } catch (error) {
    listeners.signal?.throwIfAborted();
    if (cached !== undefined && error instanceof UserError && error.code === "download-failed") {
      return repository.snapshot(cached);
    }
    throw fileError(error, repository.folder, "write");
  }
}

class Repository {
  readonly folder: string;

  constructor(
    private readonly name: string,
    private readonly listeners: HubListeners,
  ) {
    this.folder = join(getHFHubCachePath(), getRepoFolderName({ name, type: "model" }));
  }

  snapshot(commit: string): Snapshot {
    return { folder: join(this.folder, "snapshots", commit), pinned: `hf:${this.name}@${commit}` };
  }

  async cachedCommit(revision: string, file: string): Promise<string | undefined> {
    const commit = COMMIT.test(revision)
      ? revision
      : await readFile(join(this.folder, "refs", revision), "utf8").catch(() => "");
    return COMMIT.test(commit) && existsSync(this.pathOf(commit, file)) ? commit : undefined;
  }

  /** The cache has the file, or a note that there is none. */
  knows(commit: string, file: string): boolean {
    return [this.pathOf(commit, file), this.absenceOf(commit, file)].some(existsSync);
  }

  /** Gives the commit. */
  async update(revision: string, required: string, optional: string): Promise<string> {
    const main = await this.describe(revision, required);
    if (main === undefined) {
      throw this.failure(`the hub has no ${required} at ${quote(revision)}; check the name`);
    }
    const { commit } = main;
    // The small file comes first, so that weights are never in the cache without it.
    if (!this.knows(commit, optional)) {
      const other = await this.describe(commit, optional);
      await (other ? this.store(other, optional) : writeNote(this.absenceOf(commit, optional), ""));
    }
    await this.store(main, required);
    if (revision !== commit) {
      await writeNote(join(this.folder, "refs", revision), commit);
    }
    return commit;
  }

  failure(reason: string): UserError {
    return new UserError({
      code: "download-failed",
      message: `cannot get hf:${this.name}: ${escapeControls(reason)}`,
      hint: OFFLINE_HINT,
    });
  }

  private pathOf(commit: string, file: string): string {
    return join(this.snapshot(commit).folder, file);
  }

  private absenceOf(commit: string, file: string): string {
    return join(this.folder, ".no_exist", commit, file);
  }

  private async describe(revision: string, file: string): Promise<RemoteFile | undefined> {
    const url = `${hubEndpoint()}/${this.name}/resolve/${encodeURIComponent(revision)}/${file}`;
    const { status, headers } = await this.head(url, MOST_REDIRECTS);
    if (status === NOT_FOUND) {
      return undefined;
    }
    if (status >= 400) {
      const advice = status === 401 || status === 403 ? "; check the name, and HF_TOKEN" : "";
      throw this.failure(`the hub answered with HTTP status ${status}${advice}`);
    }
    const commit = headers.get("x-repo-commit") ?? "";
    const etag =
      (headers.get("x-linked-etag") ?? headers.get("etag"))?.replace(/^W\/|"/g, "") ?? "";
    const size = Number(headers.get("x-linked-size") ?? headers.get("content-length"));
    // Both become names of files.
    if (!COMMIT.test(commit) || !/^[\w-]+$/.test(etag)) {
      throw this.failure("the answer names no revision; check HF_ENDPOINT");
    }
    return { commit, etag, size, url };
  }

  /** The hub describes a large file as it redirects to another host, so that is not followed. */
  private async head(url: string, redirects: number): Promise<Response> {
    const token = await hubToken();
    const { signal } = this.listeners;
    const timeout = AbortSignal.timeout(patienceInMilliseconds());
    const response = await fetch(url, {
      method: "HEAD",
      redirect: "manual",
      headers: {
        "accept-encoding": "identity",
        ...(token && { authorization: `Bearer ${token}` }),
      },
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    }).catch((error) => {
      throw this.failure(reasonOf(error));
    });
    const location = response.headers.get("location");
    const next = location?.startsWith("/") ? new URL(location, url) : undefined;
    return next?.origin === new URL(url).origin && redirects > 0
      ? this.head(next.href, redirects - 1)
      : response;
  }

  private async store(remote: RemoteFile, file: string): Promise<void> {
    const blob = join(this.folder, "blobs", remote.etag);
    const pointer = this.pathOf(remote.commit, file);
    if (existsSync(pointer)) {
      return;
    }
    if (!existsSync(blob)) {
      await mkdir(dirname(blob), { recursive: true });
      const output = await openOutput(blob);
      try {
        for await (const chunk of this.checkedContent(remote, file)) {
          await output.write(chunk);
        }
        await output.commit();
      } catch (error) {
        await output.abandon();
        throw error;
      }
    }
    await mkdir(dirname(pointer), { recursive: true });
    await rm(pointer, { force: true });
    await symlink(relative(dirname(pointer), blob), pointer).catch(async () => {
      if (!existsSync(pointer)) {
        await copyFile(blob, pointer);
      }
    });
  }

  private async *checkedContent(remote: RemoteFile, file: string): AsyncGenerator<Uint8Array> {
    const { signal, onProgress } = this.listeners;
    const content = await downloadFile({
      repo: this.name,
      path: file,
      downloadInfo: remote,
      accessToken: await hubToken(),
      fetch: (url, request) => fetch(url, { ...request, signal: signal ?? null }),
    });
    const hash = createHash("sha256");
    const started = performance.now();
    let bytes = 0;
    try {
      for await (const chunk of content?.stream() ?? []) {
        hash.update(chunk);
        bytes += chunk.length;
        const seconds = (performance.now() - started) / 1000;
        onProgress?.(`${this.name}/${file}`, { bytes, totalBytes: remote.size, seconds });
        yield chunk;
      }
    } catch (error) {
      throw this.failure(
        `${file} stopped at ${bytes} of ${remote.size} bytes (${reasonOf(error)})`,
      );
    }
    if (bytes !== remote.size || (SHA256.test(remote.etag) && hash.digest("hex") !== remote.etag)) {
      throw this.failure(`${file} arrived with the wrong size or checksum`);
    }
  }
}

async function writeNote(path: string, text: string): Promise<void> {
  if ((await readFile(path, "utf8").catch(() => undefined)) !== text) {
    await mkdir(dirname(path), { recursive: true });
    await writeFileAtomically(path, text);
  }
}

function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) {
    return String(error);
  }
  return (error.cause instanceof Error && error.cause.message) || error.message;
}
