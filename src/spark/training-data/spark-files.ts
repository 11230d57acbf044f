// Files behind URIs, for readers on this machine. Executors read each once, into one batch file.

import { extname } from "node:path";
import {
  type FileFacts,
  type FolderEntry,
  missingFile,
  type RemoteFiles,
} from "../../support/data-files.js";
import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { TemporaryFile } from "../../support/temporary-file.js";
import type { Cluster, RemoteFile } from "../cluster.js";
import { fromFrame } from "../executor-task.js";
import type { FileIndex } from "./file-index.js";
import { type Piece, packFiles } from "./pack-files.js";

/** A job takes a good part of a second, so one fetches this much. */
const FETCHED_BYTES = 256 * 1024 * 1024;
/** Spark holds a whole file in one Java array. */
const LARGEST_FILE = 2 ** 31 - 1024;

interface Extent {
  readonly offset: number;
  readonly length: number;
}

export class SparkFiles implements RemoteFiles {
  /** By URI, where each file lies in the batch file. */
  readonly #fetched = new Map<string, Promise<readonly Extent[]>>();
  readonly #batchFile = new TemporaryFile();

  constructor(
    private readonly cluster: Cluster,
    private readonly index: FileIndex,
  ) {}

  expect(paths: readonly string[]): Promise<void> {
    return this.index.expect(paths);
  }

  async factsOf(path: string): Promise<FileFacts | undefined> {
    const file = await this.index.file(path);
    const isFile = file !== undefined;
    if (!isFile && (await this.index.entries(path)) === undefined) {
      return undefined;
    }
    return { size: file?.bytes ?? 0, isFile: () => isFile, isDirectory: () => !isFile };
  }

  async entriesOf(folder: string): Promise<FolderEntry[]> {
    return (await this.index.entries(folder)) ?? [];
  }

  async *read(path: string): AsyncGenerator<Buffer, void> {
    const file = await this.index.file(path);
    if (file === undefined) {
      throw missingFile(path);
    }
    refuseLargeFile(file, path);
    if (!this.#fetched.has(file.uri)) {
      this.#fetch(this.#withCompanions(file));
    }
    for (const { offset, length } of (await this.#fetched.get(file.uri)) ?? []) {
      yield this.#batchFile.read(offset, length);
    }
  }

  close(): void {
    this.#batchFile.close();
  }

  /** Files with the same ending will most likely be asked for next. */
  #withCompanions(wanted: RemoteFile): RemoteFile[] {
    const files = [wanted];
    let room = FETCHED_BYTES - wanted.bytes;
    for (const file of this.index.files) {
      const isNew = file.uri !== wanted.uri && !this.#fetched.has(file.uri);
      if (isNew && file.bytes <= room && extname(file.uri) === extname(wanted.uri)) {
        files.push(file);
        room -= file.bytes;
      }
    }
    return files;
  }

  #fetch(files: readonly RemoteFile[]): void {
    const packed = this.#pack(files);
    for (const [index, { uri }] of files.entries()) {
      const extents = packed.then((all) => itemAt(all, index));
      // A failure is thrown to whoever asks for the file.
      extents.catch(() => {});
      this.#fetched.set(uri, extents);
    }
  }

  async #pack(files: readonly RemoteFile[]): Promise<Extent[][]> {
    const { cluster } = this;
    const extents = files.map((): Extent[] => []);
    const contents = await cluster.readFiles(files);
    const batches = await cluster.map({ task: packFiles, options: null }, contents);
    for await (const batch of cluster.collect(batches)) {
      for (const [index, bytes] of fromFrame<Piece[]>(batch)) {
        itemAt(extents, index).push({ offset: this.#batchFile.bytes, length: bytes.length });
        this.#batchFile.append(bytes);
      }
    }
    return extents;
  }
}

function refuseLargeFile({ bytes }: RemoteFile, file: string): void {
  if (bytes > LARGEST_FILE) {
    throw new UserError({
      code: "file-too-large",
      at: { file },
      message: "Spark reads this kind of file whole, and cannot do so from 2 GiB on",
      hint: "Split it into several files, and name their folder.",
    });
  }
}
