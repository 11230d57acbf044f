// A copy, on an executor, of the files that a config names. They keep their places to one another.

import { mkdir, mkdtemp, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve, sep } from "node:path";
import { glob } from "tinyglobby";
import { UserError } from "../../support/errors.js";
import { readUserFile } from "../../support/files.js";
import { sha256 } from "../../support/sha256.js";
import { fromFrame, toFrame } from "../executor-task.js";

/** They travel as one value, which the submitting machine and each executor hold in memory. */
const MOST_BYTES = 2 ** 30;
const PATTERN_MARK = /[*?[{]|%\d*d/;

interface Packed {
  readonly workingFolder: string;
  /** Files, folders and patterns, as the submitting machine names them. */
  readonly named: readonly string[];
  /** By absolute path. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export async function packFiles(
  named: readonly string[],
): Promise<{ bytes: Uint8Array; digest: string }> {
  const files = new Map<string, Uint8Array>();
  let total = 0;
  for (const path of named) {
    for (const file of await filesOf(resolve(path))) {
      if (files.has(file)) {
        continue;
      }
      total += (await stat(file)).size;
      if (total > MOST_BYTES) {
        throw new UserError({
          code: "spark-unsupported",
          at: { file: path },
          message: "tune --spark sends the data to each executor, and it is more than 1 GiB",
          hint: "Search on a sample, then train the best config with `lathe train --spark`.",
        });
      }
      files.set(file, await readUserFile(file));
    }
  }
  const { bytes } = toFrame({ workingFolder: process.cwd(), named, files } satisfies Packed);
  return { bytes, digest: sha256(bytes) };
}

async function filesOf(path: string): Promise<string[]> {
  const found = await stat(path).catch(() => undefined);
  if (found !== undefined) {
    return found.isDirectory() ? glob("**/*", { cwd: path, absolute: true }) : [path];
  }
  const parts = path.split(sep);
  const first = parts.findIndex((part) => PATTERN_MARK.test(part));
  if (first < 0) {
    return [];
  }
  const pattern = parts.slice(first).join("/").replace(/%\d*d/g, "*");
  const cwd = parts.slice(0, first).join(sep) || sep;
  return glob(pattern, { cwd, absolute: true, expandDirectories: false });
}

export class Mirror {
  private constructor(
    private readonly root: string,
    private readonly workingFolder: string,
    private readonly named: readonly string[],
  ) {}

  /** Into the executor's temporary folder, which goes when the executor ends. */
  static async unpack(bytes: Uint8Array): Promise<Mirror> {
    const { workingFolder, named, files } = fromFrame<Packed>({ bytes });
    const root = await mkdtemp(join(tmpdir(), "lathe-trials-"));
    const mirror = new Mirror(root, workingFolder, named);
    for (const [path, content] of files) {
      const copy = mirror.copyOf(path);
      await mkdir(dirname(copy), { recursive: true });
      await writeFile(copy, content);
    }
    return mirror;
  }

  /** Paths that count from a copied config are in the mirror already. */
  copyOf(path: string): string {
    const isInside = path.startsWith(this.root + sep);
    return isInside ? resolve(path) : join(this.root, resolve(this.workingFolder, path));
  }

  has(path: string): boolean {
    return this.named.some((one) => this.copyOf(one) === this.copyOf(path));
  }

  /** A message with its paths as the user knows them. */
  restore(text: string): string {
    const longestFirst = this.named.toSorted((left, right) => right.length - left.length);
    return longestFirst
      .reduce((done, path) => done.replaceAll(this.copyOf(path), () => path), text)
      .replaceAll(this.root, "");
  }
}
