// Names series after their files.

import { basename, dirname, relative, resolve, sep } from "node:path";

export function withoutEnding(path: string): string {
  return path.replace(/(?<=[^/\\])\.[a-z][a-z\d]*(\.gz)?$/i, "");
}

/** Each file's name without its ending; or, if two share that, its path within their folder. */
export function keysOfFiles(files: readonly string[]): string[] {
  const stems = files.map((file) => withoutEnding(basename(file)));
  if (areDistinct(stems)) {
    return stems;
  }
  const paths = files.map((file) => resolve(file));
  let folder = dirname(paths[0] ?? "");
  while (dirname(folder) !== folder && !paths.every((path) => path.startsWith(folder + sep))) {
    folder = dirname(folder);
  }
  const inFolder = paths.map((path) => relative(folder, path).replaceAll(sep, "/"));
  const short = inFolder.map(withoutEnding);
  return areDistinct(short) ? short : inFolder;
}

function areDistinct(names: readonly string[]): boolean {
  return new Set(names).size === names.length;
}
