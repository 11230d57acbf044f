// What Spark has listed, under the names by which the user's paths lead to it.

import { basename, dirname, resolve } from "node:path";
import type { FolderEntry } from "../../support/data-files.js";
import { joinPath, splitUri } from "../../support/uri.js";
import type { Cluster, RemoteFile } from "../cluster.js";

const GLOB_MARK = /[*?[{]/;

/** One name for each file, however its path was written. */
function nameOf(path: string): string {
  const { origin, rest } = splitUri(path);
  return origin + resolve("/", rest);
}

function parentOf(name: string): string {
  const { origin, rest } = splitUri(name);
  return origin + dirname(rest);
}

function isMissing(error: unknown): boolean {
  const { code } = error as { code?: unknown };
  return code === "file-not-found" || code === "ENOENT";
}

export class FileIndex {
  readonly #files = new Map<string, RemoteFile>();
  readonly #folders = new Map<string, Set<string>>();
  readonly #listings = new Map<string, Promise<void>>();

  constructor(private readonly cluster: Cluster) {}

  /** All that are known so far, in the order in which they were listed. */
  get files(): Iterable<RemoteFile> {
    return this.#files.values();
  }

  async file(path: string): Promise<RemoteFile | undefined> {
    const name = nameOf(path);
    await this.#cover(name);
    return this.#files.get(name);
  }

  /** Undefined unless it is a folder that holds a file at some depth. */
  async entries(path: string): Promise<FolderEntry[] | undefined> {
    const name = nameOf(path);
    await this.#cover(name);
    const children = this.#folders.get(name);
    return children && Array.from(children, (child) => this.#entryOf(child));
  }

  /** Lists each folder that holds several of the paths, which saves asking for each. */
  async expect(paths: readonly string[]): Promise<void> {
    const seen = new Set<string>();
    for (const folder of paths.map((path) => parentOf(nameOf(path)))) {
      if (seen.has(folder)) {
        await this.#cover(folder);
      }
      seen.add(folder);
    }
  }

  #entryOf(name: string): FolderEntry {
    const isFile = this.#files.has(name);
    return {
      name: basename(name),
      isFile: () => isFile,
      isDirectory: () => !isFile,
      isSymbolicLink: () => false,
    };
  }

  /** A listing goes to any depth, so that of a folder above will do. */
  async #cover(name: string): Promise<void> {
    for (let at = name, below = ""; at !== below; [at, below] = [parentOf(at), at]) {
      if (this.#listings.has(at)) {
        return this.#listings.get(at);
      }
    }
    // Spark would take such a name for a pattern, by other rules than Lathe's.
    if (GLOB_MARK.test(splitUri(name).rest)) {
      return this.#cover(parentOf(name));
    }
    const listing = this.#list(name);
    this.#listings.set(name, listing);
    return listing;
  }

  async #list(root: string): Promise<void> {
    const files = await this.cluster.list(root).catch((error: unknown) => {
      if (isMissing(error)) {
        return [];
      }
      throw error;
    });
    const { origin } = splitUri(root);
    for (const file of files) {
      const name = joinPath(`${origin}/`, decodeURIComponent(splitUri(file.uri).rest));
      this.#files.set(name, file);
      for (let at = name; at.length > root.length; at = parentOf(at)) {
        const siblings = this.#folders.get(parentOf(at)) ?? new Set();
        this.#folders.set(parentOf(at), siblings.add(at));
      }
    }
  }
}
