// Which files hold a source's documents, and the labels that their paths give them.

import { basename, dirname, resolve } from "node:path";
import { quote } from "../../support/errors.js";
import { counted, type DataLog } from "../log.js";
import type { SourceOptions } from "../source.js";
import { listFiles, type ResolvePath } from "../source-files.js";

export type LabelSource = "folder" | "file";

const DOCUMENT_ENDING = /\.(txt|text|x?html?)(\.gz)?$/i;
const LIST_ENDING = /\.(md|urls|rss|atom|xml)$/i;
const NOTE_NAME = /^(readme|licen[cs]e|copying)(\.|$)/i;

export function isUrl(path: string): boolean {
  return /^https?:\/\//i.test(path);
}

export function isHtmlFile(path: string): boolean {
  return /\.x?html?(\.gz)?$/i.test(path);
}

export function isNote(path: string): boolean {
  return NOTE_NAME.test(basename(path));
}

/** Of a folder's files: the text and HTML ones or, if there is none, all. Never a README. */
export function chooseDocuments(names: readonly string[]): string[] {
  const candidates = names.filter((name) => !isNote(name));
  const documents = candidates.filter((name) => DOCUMENT_ENDING.test(name));
  return documents.length > 0 ? documents : candidates;
}

/** The files of a source, and after them its URLs. */
export async function listTextFiles(
  options: SourceOptions,
  resolvePath: ResolvePath = (path) => path,
): Promise<string[]> {
  const written = [options.path].flat();
  const urls = written.filter(isUrl);
  if (urls.length === 0) {
    return listFiles({ ...options, choose: chooseDocuments }, resolvePath);
  }
  const local = written.filter((path) => !isUrl(path));
  const resolveLocal: ResolvePath = (path) => resolvePath(path, ["path", written.indexOf(path)]);
  const files = local.length > 0 ? listTextFiles({ ...options, path: local }, resolveLocal) : [];
  return [...(await files), ...urls];
}

/** `spam.txt`, `mail.spam` and `mail.spam.txt.gz` are all `spam` by file. */
export function labelOf(path: string, labels: LabelSource): string {
  if (labels === "folder") {
    return basename(dirname(resolve(path)));
  }
  const name = basename(path)
    .replace(/\.gz$/i, "")
    .replace(DOCUMENT_ENDING, "")
    .replace(LIST_ENDING, "");
  return name.slice(name.lastIndexOf(".") + 1);
}

/** Files in several folders take the folders' names. */
export function guessLabelSource(files: readonly string[]): LabelSource {
  return new Set(files.map((file) => dirname(file))).size > 1 ? "folder" : "file";
}

/** A file that lies beside the label folders has no label. */
export function withoutStrays(files: readonly string[], log: DataLog): string[] {
  const folderOf = (file: string): string => dirname(resolve(file));
  const parents = new Set(files.map((file) => dirname(folderOf(file))));
  const strays = files.filter((file) => parents.has(folderOf(file)));
  log.tally("unlabelled-file", "", strays.length, (count) => {
    return `passed over ${counted(count, "file")} beside the label folders, such as ${quote(strays[0] ?? "")}`;
  });
  return files.filter((file) => !parents.has(folderOf(file)));
}
