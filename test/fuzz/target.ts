import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packagePath } from "../../src/support/package-root.js";
import type { Random } from "./random.js";

/** A sound input, a way to spoil it, and the code under test. */
export interface Sample {
  /** A file name, which is unique in its target. */
  readonly name: string;
  readonly bytes: Uint8Array;
  mutate(bytes: Uint8Array, random: Random): Uint8Array;
  /** `file` holds `bytes`. It may return or throw a LatheError, and nothing else. */
  read(file: string, bytes: Buffer): unknown;
}

/** Makes its samples. Whatever else they need goes in `folder`, which all targets share. */
export type Target = (folder: string) => Sample[] | Promise<Sample[]>;

export const fixture = (path) => readFileSync(packagePath(`test/fixtures/${path}`));

export function writeIn(folder, name, content) {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
  return file;
}

export const samplesOf = (files, mutate, read): Sample[] =>
  Object.entries(files).map(([name, content]) => ({
    name,
    bytes: Buffer.from(content),
    mutate,
    read,
  }));
