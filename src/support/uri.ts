import { join } from "node:path";

/** Whether a path names its file system, as `hdfs://…`, `s3a://…` and `file:/…` do. */
export function isUri(path: string): boolean {
  return /^(file:\/|[a-z][a-z\d+.-]+:\/\/)/i.test(path);
}

/** `hdfs://host` and `/folder/file`. The first is empty for a plain path. */
export function splitUri(path: string): { readonly origin: string; readonly rest: string } {
  const origin = isUri(path) ? (/^[^:]+:(\/\/[^/]*)?/.exec(path)?.[0] ?? "") : "";
  return { origin, rest: path.slice(origin.length) };
}

/** As `join`, which would take a slash from `hdfs://`. */
export function joinPath(first: string, ...others: readonly string[]): string {
  const { origin, rest } = splitUri(first);
  return origin + join(origin === "" ? rest : `/${rest}`, ...others);
}
