// A source with a file for each series.

import { keysOfFiles } from "../../data/sequences/layouts/file-keys.js";
import type { SeriesFiles } from "../../data/sequences/types.js";
import type { SourceOptions } from "../../data/source.js";
import { itemAt } from "../../support/lists.js";
import type { Cluster } from "../cluster.js";
import { fromFrame, type TaskContext, toFrame } from "../executor-task.js";
import { listSource } from "./files.js";
import type { PlannedSource } from "./plan.js";

interface Listed {
  readonly names: readonly string[];
  /** A series' key depends on the names of all the others. */
  readonly keys: readonly string[];
}

export async function planSeriesFiles(
  cluster: Cluster,
  source: SourceOptions,
): Promise<PlannedSource> {
  const files = await listSource(cluster, source);
  const names = files.map(({ name }) => name);
  const listed: Listed = { names, keys: keysOfFiles(names) };
  const dataset = await cluster.readFiles(files);
  return { dataset, plan: await cluster.share(toFrame(listed).bytes) };
}

export async function seriesFilesOf(context: TaskContext): Promise<SeriesFiles> {
  const listed = fromFrame<Listed>({ bytes: itemAt(context.shared, 0) });
  const contents = new Map<string, Uint8Array>();
  const keys: string[] = [];
  for await (const { key, bytes } of itemAt(context.inputs, 0)) {
    contents.set(itemAt(listed.names, key), bytes);
    keys.push(itemAt(listed.keys, key));
  }
  return { contents, keys };
}
