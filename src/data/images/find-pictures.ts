// Turns files, folders and globs into picture files, in an order that no file system changes.

import { realpath } from "node:fs/promises";
import {
  entriesOf,
  type FolderEntry,
  factsOf,
  remoteFilesFor,
  requireFacts,
} from "../../support/data-files.js";
import { fileError, isWorkingFile } from "../../support/files.js";
import { joinPath } from "../../support/uri.js";
import { listFiles } from "../source-files.js";
import { headOf, isNamedAsPicture, PICTURE_KINDS, startsAsPicture } from "./signatures.js";

const HIDDEN_NAME = /^(\.|~\$|(__MACOSX|@eaDir|Thumbs\.db|desktop\.ini)$)/i;

export interface SourceItem {
  readonly path: string;
  readonly isFolder: boolean;
  /** False for what a glob matched. */
  readonly isNamed: boolean;
}

export interface FoundPicture {
  readonly path: string;
  /** The name of the folder just below the source's own, if it lies in one. */
  readonly classFolder: string | undefined;
}

export interface FoundFiles {
  readonly pictures: FoundPicture[];
  readonly others: string[];
  readonly hidden: string[];
  /** Class folders without a picture. */
  readonly emptyFolders: string[];
}

export async function expandPath(path: string): Promise<SourceItem[]> {
  const existing = await factsOf(path);
  if (existing !== undefined) {
    return [{ path, isFolder: existing.isDirectory(), isNamed: true }];
  }
  const matches = await listFiles({ path });
  if (matches.includes(path)) {
    await requireFacts(path);
  }
  return matches.map((match) => ({ path: match, isFolder: false, isNamed: false }));
}

/** The files that a search takes, and how messages speak of them. */
export interface FileType {
  readonly noun: string;
  readonly formats: string;
  /** For a source that has none. */
  readonly hint: string;
  includes(path: string): Promise<boolean>;
}

export const PICTURE_FILES: FileType = {
  noun: "picture",
  formats: PICTURE_KINDS,
  hint: `Give ${PICTURE_KINDS} files, or name an IDX, CIFAR or .npy file itself.`,
  // A picture's name is enough, so that a damaged one is reported and not passed over.
  includes: async (path) => isNamedAsPicture(path) || startsAsPicture(await headOf(path)),
};

export async function findFiles(
  items: readonly SourceItem[],
  type: FileType,
  signal?: AbortSignal,
): Promise<FoundFiles> {
  const search = new PictureSearch(type, signal);
  for (const { path, isFolder, isNamed } of items) {
    if (isFolder) {
      await search.addFolder(path, undefined, []);
    } else if (isNamed) {
      search.found.pictures.push({ path, classFolder: undefined });
    } else {
      await search.addFile(path, undefined);
    }
  }
  return search.found;
}

class PictureSearch {
  readonly found: FoundFiles = { pictures: [], others: [], hidden: [], emptyFolders: [] };

  constructor(
    private readonly type: FileType,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async addFile(path: string, classFolder: string | undefined): Promise<void> {
    this.signal?.throwIfAborted();
    if (await this.type.includes(path)) {
      this.found.pictures.push({ path, classFolder });
    } else {
      this.found.others.push(path);
    }
  }

  async addFolder(
    folder: string,
    classFolder: string | undefined,
    ancestors: readonly string[],
  ): Promise<void> {
    const entries = await sortedEntries(folder);
    const real = remoteFilesFor(folder) ? folder : await realpath(folder);
    // A link that leads back up would never end.
    if (ancestors.includes(real)) {
      return;
    }
    for (const entry of entries.filter(({ name }) => !isWorkingFile(name))) {
      const path = joinPath(folder, entry.name);
      if (HIDDEN_NAME.test(entry.name)) {
        this.found.hidden.push(path);
      } else if (await leadsToFolder(entry, path)) {
        const before = this.found.pictures.length;
        await this.addFolder(path, classFolder ?? entry.name, [...ancestors, real]);
        if (classFolder === undefined && this.found.pictures.length === before) {
          this.found.emptyFolders.push(path);
        }
      } else {
        await this.addFile(path, classFolder);
      }
    }
  }
}

async function sortedEntries(folder: string): Promise<FolderEntry[]> {
  const entries = await entriesOf(folder).catch((error: unknown) => {
    throw fileError(error, folder, "read");
  });
  const byName = new Intl.Collator("en", { numeric: true });
  return entries.sort(({ name: left }, { name: right }) => {
    return byName.compare(left, right) || (left < right ? -1 : 1);
  });
}

async function leadsToFolder(entry: FolderEntry, path: string): Promise<boolean> {
  const target = entry.isSymbolicLink() ? await factsOf(path) : entry;
  return target?.isDirectory() === true;
}
