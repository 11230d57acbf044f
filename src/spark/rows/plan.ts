// Settles how a source is read in partitions.

import type { OpenTable } from "../../data/source.js";
import type { Cluster, Dataset, Shared } from "../cluster.js";
import { toFrame } from "../executor-task.js";
import type { SourceFile } from "./files.js";

/** What every task knows of the source. */
export interface ReadingPlan {
  /** The source as messages name it. */
  readonly source: string;
  readonly names: readonly string[];
}

/** Map a task over `dataset`, with `plan` as its first shared value, and call `openPartition`. */
export interface PlannedSource {
  readonly dataset: Dataset;
  readonly plan: Shared;
  readonly files: readonly SourceFile[];
}

export interface SourceToPlan {
  readonly source: string;
  readonly files: readonly SourceFile[];
  readonly open: OpenTable;
}

export async function planSource(
  cluster: Cluster,
  { source, files }: SourceToPlan,
): Promise<PlannedSource> {
  const plan: ReadingPlan = { source, names: files.map(({ name }) => name) };
  const dataset = await cluster.readFiles(files);
  return { dataset, plan: await cluster.share(toFrame(plan).bytes), files };
}
