// The files of a source, as Spark finds them and as messages name them.

import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import {
  chooseFiles,
  type Listing,
  listFiles,
  type ResolvePath,
  refuseRepeats,
  sortByName,
} from "../../data/source-files.js";
import { UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import { isUri } from "../../support/uri.js";
import type { Cluster, RemoteFile } from "../cluster.js";

export interface SourceFile extends RemoteFile {
  /** As a local run names it. */
  readonly name: string;
}

const HIDDEN = /(^|\/)(\.|~\$|__MACOSX\/|_SUCCESS$|_temporary\/)/;

/** A plain path is listed on this machine, as in a local run, and a URI by Spark. */
export async function listSource(
  cluster: Cluster,
  options: Listing,
  resolvePath?: ResolvePath,
): Promise<SourceFile[]> {
  const paths = [options.path].flat();
  if (paths.includes("-")) {
    throw refusal("standard input", "Save the rows in a file that the executors can reach.");
  }
  if (!paths.some(isUri)) {
    return localFiles(await listFiles(options, resolvePath));
  }
  if (options.numbers !== undefined || options.rewrite !== undefined) {
    throw refusal("a URI with numbers or rewrite", "Name the files with a glob.");
  }
  const lists: SourceFile[][] = [];
  for (const path of paths) {
    const listing = isUri(path)
      ? filesAt(cluster, path, options)
      : listSource(cluster, { ...options, path }, resolvePath);
    lists.push(await listing);
  }
  refuseRepeats(lists.flat().map(({ uri }) => uri));
  return lists.flat();
}

export function nameOfSource(files: readonly SourceFile[], paths: readonly string[]): string {
  return (files.length === 1 ? files.map(({ name }) => name) : paths).join(", ");
}

export async function localFiles(names: readonly string[]): Promise<SourceFile[]> {
  const files: SourceFile[] = [];
  for (const name of names) {
    const found = await stat(name).catch((error: unknown) => {
      throw fileError(error, name, "read");
    });
    if (!found.isFile()) {
      throw refusal(`${name}, which is no regular file`, "Save the rows in a file.");
    }
    files.push({ name, uri: pathToFileURL(name).href, bytes: found.size });
  }
  return files;
}

async function filesAt(cluster: Cluster, path: string, options: Listing): Promise<SourceFile[]> {
  const found = await cluster.list(path);
  const [first] = found;
  if (first === undefined) {
    throw new UserError({
      code: "file-not-found",
      at: { file: path },
      message: "no file has this name or matches it",
      hint: "Check the path and its spelling.",
    });
  }
  if (found.length === 1 && pathOf(first.uri) === pathOf(path)) {
    return [{ ...first, name: path }];
  }
  const isGlob = /[*?[{]/.test(path);
  const base = pathOf(path.replace(/[^/]*[*?[{].*/, ""));
  const shown = found.filter(({ uri }) => !HIDDEN.test(pathOf(uri).slice(base.length)));
  const byUri = new Map(shown.map((file) => [file.uri, file]));
  const uris = sortByName([...byUri.keys()]);
  const chosen = isGlob && uris.length > 0 ? uris : chooseFiles(uris, path, options);
  return chosen.map((uri) => ({ uri, name: uri, bytes: byUri.get(uri)?.bytes ?? 0 }));
}

/** Spark may spell the scheme and the host otherwise than the user did. */
function pathOf(uri: string): string {
  return uri.replace(/^[^:]+:(\/\/[^/]*)?/, "").replaceAll("%20", " ");
}

function refusal(what: string, hint: string): UserError {
  return new UserError({ code: "bad-usage", message: `--spark cannot read ${what}`, hint });
}
