// Turns what a config or a command names (a file, a folder, a glob, a numbered pattern) into files.

import { normalize, sep } from "node:path";
import { expectFiles, factsOf, remoteFilesFor } from "../support/data-files.js";
import { type ConfigPath, quote, UserError } from "../support/errors.js";
import { fileError } from "../support/files.js";
import { range } from "../support/lists.js";
import { isUri, joinPath, splitUri } from "../support/uri.js";
import { readerOfPath, readers } from "./readers/index.js";
import { matchRemoteFiles } from "./remote-glob.js";
import type { SourceOptions } from "./source.js";

/** `key` leads from the source to the path: `["path"]`, or `["path", 2]` in a list. */
export type ResolvePath = (path: string, key: ConfigPath) => string;

/** A path as it was written, and the folder from which it counts. Only `rest` holds patterns. */
interface Anchored {
  readonly base: string;
  readonly rest: string;
}

export interface Listing extends SourceOptions {
  /** Picks among a folder's files, in place of the endings of tables, unless `extensions` does. */
  readonly choose?: (names: readonly string[]) => string[];
}

const NUMBER_SLOT = /%(?:0(\d{1,2}))?d/g;
const GLOB_MARK = /[*?[{]/;
// Beside names that start with a dot: the lock files of Excel, and what macOS adds to a zip.
const HIDDEN_FILES = ["**/~$*", "**/__MACOSX/**"];
const MOST_NUMBERED_FILES = 1_000_000;

/** The files of a source: list items as written, and the files of each item by name. */
export async function listFiles(
  options: Listing,
  resolvePath: ResolvePath = (path) => path,
): Promise<string[]> {
  const { path, rewrite } = options;
  const written = typeof path === "string" ? [path] : path;
  const files: string[] = [];
  let hasFolder = false;
  let isRewritten = false;
  for (const [index, item] of written.entries()) {
    const resolved = resolvePath(item, typeof path === "string" ? ["path"] : ["path", index]);
    const anchored = anchor(item, resolved);
    const { kind, found } = await expand(resolved, anchored, options);
    hasFolder ||= kind === "folder";
    for (const name of found) {
      const renamed = rewrite ? name.replaceAll(rewrite.search, () => rewrite.replace) : name;
      isRewritten ||= renamed !== name;
      files.push(kind === "file" && renamed === name ? resolved : joinPath(anchored.base, renamed));
    }
  }
  const shown = written.join(", ");
  if (options.extensions !== undefined && !hasFolder) {
    throw idleKey(shown, "extensions", "it is not a folder");
  }
  if (options.numbers !== undefined && shown.search(NUMBER_SLOT) < 0) {
    throw idleKey(shown, "numbers", "the path has no %d");
  }
  if (rewrite !== undefined && !isRewritten) {
    throw idleKey(shown, "rewrite", `no path holds ${quote(rewrite.search)}`);
  }
  refuseRepeats(files);
  await expectFiles(files);
  return files;
}

function anchor(written: string, resolved: string): Anchored {
  if (isUri(resolved)) {
    const { origin, rest } = splitUri(resolved);
    return { base: `${origin}/`, rest: rest.slice(1) };
  }
  const whole = normalize(resolved);
  const path = normalize(written);
  // An absolute path counts from a folder too, where an executor has a copy of the files.
  const rest =
    path === whole && path.startsWith(sep) ? path : path.replace(/^\/|^(\.\.?(\/|$))+/, "");
  return whole.endsWith(rest)
    ? { base: whole.slice(0, whole.length - rest.length), rest }
    : { base: "", rest: whole };
}

async function expand(
  resolved: string,
  anchored: Anchored,
  options: Listing,
): Promise<{ kind: "file" | "folder" | "pattern"; found: string[] }> {
  const { rest } = anchored;
  const isNumbered = rest.search(NUMBER_SLOT) >= 0;
  if (isNumbered && options.numbers !== undefined) {
    return { kind: "pattern", found: numberedFiles(rest, options.numbers) };
  }
  const existing = resolved === "-" ? undefined : await factsOf(resolved);
  if (existing?.isDirectory() === true) {
    const found = await filesInFolder(resolved, options);
    return { kind: "folder", found: found.map((name) => joinPath(rest, name)) };
  }
  if (existing === undefined && isNumbered) {
    throw noFiles(resolved, "this pattern has no range", "Add numbers: { from: 1, to: 10 }.");
  }
  if (existing !== undefined || !GLOB_MARK.test(rest)) {
    return { kind: "file", found: [rest] };
  }
  const found = await matchFiles(rest, anchored.base);
  if (found.length === 0) {
    throw noFiles(
      resolved,
      "no file has this name or matches it",
      "Check the path and its spelling.",
    );
  }
  return { kind: "pattern", found };
}

function numberedFiles(pattern: string, { from, to }: { from: number; to: number }): string[] {
  if (to < from || to - from >= MOST_NUMBERED_FILES) {
    const message = `the numbers ${from} to ${to} are not 1 to ${MOST_NUMBERED_FILES} files`;
    throw noFiles(pattern, message, "Give the first number as from, and the last as to.");
  }
  return range(to - from + 1).map((offset) =>
    pattern.replace(NUMBER_SLOT, (_, width = "0") => {
      return String(from + offset).padStart(Number(width), "0");
    }),
  );
}

async function matchFiles(pattern: string, folder: string): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  const settings = {
    cwd: folder || ".",
    absolute: pattern.startsWith(sep),
    expandDirectories: false,
    ignore: HIDDEN_FILES,
  };
  const matching = remoteFilesFor(folder)
    ? matchRemoteFiles(pattern, folder, settings)
    : glob(pattern, settings);
  const found = await matching.catch((error: unknown) => {
    throw fileError(error, joinPath(folder, pattern), "read");
  });
  return sortByName(found);
}

export function sortByName(names: string[]): string[] {
  const byName = new Intl.Collator("en", { numeric: true });
  // The first sort settles names that the collator holds equal, such as 1.csv and 01.csv.
  return names.sort().sort(byName.compare);
}

async function filesInFolder(folder: string, options: Listing): Promise<string[]> {
  return chooseFiles(await matchFiles("**/*", folder), folder, options);
}

/** Those of a folder's files that the source takes. */
export function chooseFiles(all: readonly string[], folder: string, options: Listing): string[] {
  if (options.choose !== undefined && options.extensions === undefined) {
    const chosen = options.choose(all);
    if (chosen.length === 0) {
      throw noFiles(folder, "this folder has no file to read", "Check the path.");
    }
    return chosen;
  }
  const ofFormat = options.format && readers.resolve(options.format).entry.extensions;
  const given = options.extensions?.map((ending) => ending.toLowerCase().replace(/^\.?/, "."));
  const endings = given ?? (ofFormat || readers.entries.flatMap(({ extensions }) => extensions));
  const found = all.filter((name) => {
    const lower = name.toLowerCase();
    return endings.some((ending) => lower.endsWith(ending) || lower.endsWith(`${ending}.gz`));
  });
  if (found.length === 0) {
    const message = `this folder has no file that ends in ${endings.join(", ")}`;
    throw noFiles(folder, message, "Use a pattern such as FOLDER/*.txt, or set extensions.");
  }
  const formats = [...new Set(found.map((name) => readerOfPath(name)?.name))].sort();
  if (given === undefined && formats.length > 1) {
    throw new UserError({
      code: "mixed-folder",
      at: { file: folder },
      message: `this folder has files of several formats: ${formats.join(", ")}`,
      hint: `Choose with a pattern such as ${quote("FOLDER/**/*.csv")}, or set extensions.`,
    });
  }
  return found;
}

export function refuseRepeats(files: readonly string[]): void {
  const seen = new Set<string>();
  for (const file of files) {
    if (seen.has(normalize(file))) {
      throw new UserError({
        code: "repeated-file",
        at: { file },
        message: "the source names this file twice, so its rows would count twice",
        hint: "Remove one of the paths or patterns that lead to it.",
      });
    }
    seen.add(normalize(file));
  }
}

function noFiles(file: string, message: string, hint: string): UserError {
  return new UserError({ code: "file-not-found", at: { file }, message, hint });
}

function idleKey(file: string, key: string, reason: string): UserError {
  const message = `${key} has no effect, because ${reason}`;
  return new UserError({ code: "dead-key", at: { file }, message, hint: "Remove or correct it." });
}
