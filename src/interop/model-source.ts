// The file or folder that is being imported, and the guards on all that it claims.

import { readdir, realpath, stat } from "node:fs/promises";
import { dirname, extname, isAbsolute, relative, resolve, sep } from "node:path";
import { requireMemory } from "../engine/memory.js";
import { unzipChecked } from "../ndarray/files/checked-zip.js";
import { escapeControls, LatheError, quote, UserError } from "../support/errors.js";
import { fileError, readUserFile } from "../support/files.js";
import { damagedImport } from "./problems.js";

const ZIP_MARK = "PK\x03\x04";

export class ModelSource {
  private entries: ReadonlyMap<string, Uint8Array> | undefined;

  private constructor(
    /** As the user wrote it. */
    readonly path: string,
    /** Empty for a folder. */
    readonly bytes: Buffer,
    /** The names in a folder; undefined for a file. */
    readonly folderEntries: readonly string[] | undefined,
  ) {}

  static async open(path: string): Promise<ModelSource> {
    try {
      return (await stat(path)).isDirectory()
        ? new ModelSource(path, Buffer.alloc(0), await readdir(path))
        : new ModelSource(path, await readUserFile(path), undefined);
    } catch (error) {
      throw fileError(error, path, "read");
    }
  }

  /** In lower case, with its dot. */
  get extension(): string {
    return extname(this.path).toLowerCase();
  }

  /** `mark` has one character for each byte. */
  hasMark(mark: string, offset = 0): boolean {
    return this.bytes.toString("latin1", offset, offset + mark.length) === mark;
  }

  /** Empty unless the file is a zip. Sizes and checksums are checked. */
  zipEntries(): ReadonlyMap<string, Uint8Array> {
    this.entries ??= this.hasMark(ZIP_MARK) ? this.unzip() : new Map();
    return this.entries;
  }

  private unzip(): Map<string, Uint8Array> {
    try {
      return unzipChecked(this.bytes, "zip", { file: this.path });
    } catch (cause) {
      const isDamage = cause instanceof LatheError && cause.code === "damaged-array-file";
      throw isDamage ? this.damaged(cause.reason, cause) : cause;
    }
  }

  /** A file that the model names. It must lie in the model's folder, also after following links. */
  async readBeside(name: string): Promise<Buffer> {
    const given = this.folderEntries === undefined ? dirname(this.path) : this.path;
    const path = resolve(given, name);
    if (name.includes("\0") || isAbsolute(name) || !isWithin(resolve(given), path)) {
      throw this.outsideFolder(name);
    }
    const target = await realpath(path).catch((error: unknown) => {
      throw fileError(error, escapeControls(path), "read");
    });
    // A download cache keeps a model and its data as links into one other folder.
    const folders = [await realpath(given)];
    if (this.folderEntries === undefined) {
      folders.push(dirname(await realpath(this.path)));
    }
    if (!folders.some((folder) => isWithin(folder, target))) {
      throw this.outsideFolder(name);
    }
    if (!(await stat(target)).isFile()) {
      throw this.damaged(`${quote(name)} is not a regular file`);
    }
    return readUserFile(target);
  }

  /** `length` bytes from `offset`, both of which the file claims. `what` names them in the error. */
  slice(bytes: Uint8Array, offset: number, length: number, what: string): Uint8Array {
    const isSound = [offset, length].every((size) => Number.isSafeInteger(size) && size >= 0);
    if (!isSound || offset + length > bytes.length) {
      throw this.damaged(`${what} claims ${length} bytes from ${offset}, of ${bytes.length}`);
    }
    return bytes.subarray(offset, offset + length);
  }

  /** The elements of a shape that the file claims. Call it before allocating them. */
  countOf(shape: readonly number[], what: string): number {
    const count = shape.reduce((product, size) => product * size, 1);
    if (![...shape, count].every((size) => Number.isSafeInteger(size) && size >= 0)) {
      throw this.damaged(`${what} claims the shape [${shape.join(", ")}]`);
    }
    requireMemory(count * Float32Array.BYTES_PER_ELEMENT);
    return count;
  }

  /** Runs a library's parser, whose every failure is the file's fault. */
  parse<Result>(what: string, work: () => Result): Result {
    try {
      return work();
    } catch (cause) {
      throw cause instanceof LatheError
        ? cause
        : this.damaged(`${what} is cut short or cannot be read`, cause);
    }
  }

  damaged(reason: string, cause?: unknown): UserError {
    return damagedImport(this.path, reason, cause);
  }

  private outsideFolder(name: string): UserError {
    return new UserError({
      code: "path-outside-model",
      at: { file: this.path },
      message: `the model names the file ${quote(name)}, which lies outside its folder`,
      hint: "Save the model again with its data beside it.",
    });
  }
}

function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}
