// SHA-256 cannot be merged, so a table's bytes pass through this machine once.

import { createHash } from "node:crypto";
import { readBytes } from "../../data/readers/bytes.js";
import type { SourceOptions } from "../../data/source.js";
import { isUri } from "../../support/uri.js";
import type { PlanContext } from "../../tasks/plan.js";
import type { TableOptions } from "../../tasks/table/options.js";
import type { Cluster } from "../cluster.js";
import { listSource, type SourceFile } from "../rows/files.js";

/** Of the source and those joined to it. Neither the partitions nor the cluster's size count. */
export async function fingerprintOf(
  cluster: Cluster,
  data: TableOptions["data"],
  context: PlanContext,
): Promise<string> {
  const hash = createHash("sha256");
  for await (const files of sourcesOf(cluster, data, context)) {
    for await (const bytes of bytesOf(cluster, files, context.signal)) {
      hash.update(bytes);
    }
  }
  return hash.digest("hex");
}

async function* sourcesOf(
  cluster: Cluster,
  data: TableOptions["data"],
  context: PlanContext,
): AsyncGenerator<SourceFile[], void> {
  yield listSource(cluster, data, (_, key) => context.filePath(["data", ...key]));
  for (const [index, { join }] of (data.prepare ?? []).entries()) {
    const other = (join as { readonly with: string | SourceOptions } | undefined)?.with;
    const place = ["data", "prepare", index, "join", "with"];
    if (typeof other === "string") {
      yield listSource(cluster, { path: other }, () => context.filePath(place));
    } else if (other !== undefined) {
      yield listSource(cluster, other, (_, key) => context.filePath([...place, ...key]));
    }
  }
}

async function* bytesOf(
  cluster: Cluster,
  files: readonly SourceFile[],
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array, void> {
  if (files.some(({ name }) => isUri(name))) {
    for await (const { bytes } of cluster.collect(await cluster.readLines(files))) {
      yield bytes;
    }
    return;
  }
  for (const { name } of files) {
    yield* readBytes({ path: name, signal });
  }
}
