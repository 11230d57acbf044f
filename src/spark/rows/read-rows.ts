import { DataLog } from "../../data/log.js";
import { type SourceOptions, sharedColumns } from "../../data/source.js";
import type { ResolvePath } from "../../data/source-files.js";
import type { Header } from "../../data/table.js";
import { itemAt } from "../../support/lists.js";
import type { Cluster } from "../cluster.js";
import { fromFrame } from "../executor-task.js";
import { listSource, nameOfSource } from "./files.js";
import type { PartitionedRows } from "./frames.js";
import { mergeLog, policyOf } from "./log.js";
import { type PlannedSource, planSource } from "./plan.js";
import {
  type Count,
  headerTask,
  type Opening,
  openerOf,
  parseTask,
  type ReadOptions,
} from "./tasks.js";

export interface RowsContext extends Omit<Opening, "format"> {
  /** Paths count from the working directory when this is absent. */
  readonly resolvePath?: ResolvePath | undefined;
  readonly signal?: AbortSignal | undefined;
}

/**
 * As `openSource`, on a cluster. It reads every row once, to count them and to tell `log` what a
 * local reading would. Executors then keep the batches.
 */
export async function readRows(
  cluster: Cluster,
  source: SourceOptions | string,
  log: DataLog,
  { resolvePath, signal, wanted, forModel }: RowsContext = {},
): Promise<PartitionedRows> {
  const options: SourceOptions = typeof source === "string" ? { path: source } : source;
  const files = await listSource(cluster, options, resolvePath);
  const name = nameOfSource(files, [options.path].flat());
  const opening = { format: options.format, wanted, forModel };
  const policy = policyOf(log);
  const open = openerOf(opening, new DataLog(policy));
  const planned = await planSource(cluster, { source: name, files, open });
  const { dataset, plan, header } = planned;
  const shared = [plan];

  const first = header ?? (await firstHeader(cluster, planned, { opening, policy }));
  const columns = files.length === 1 ? undefined : sharedColumns(first, wanted);
  const parse = (countsOnly: boolean): ReturnType<Cluster["map"]> =>
    cluster.map(
      { task: parseTask, options: { opening, policy, columns, countsOnly }, shared },
      dataset,
    );

  const rowCounts = new Array<number>(dataset.partitions).fill(0);
  for await (const frame of cluster.collect(await parse(true))) {
    signal?.throwIfAborted();
    const count = fromFrame<Count>(frame);
    rowCounts[frame.partition] = itemAt(rowCounts, frame.partition) + count.rows;
    mergeLog(log, count.log);
  }
  return {
    header: { ...first, file: name, names: columns?.names ?? first.names },
    dataset: await cluster.keep(await parse(false)),
    rowCounts,
  };
}

async function firstHeader(
  cluster: Cluster,
  { dataset, plan }: PlannedSource,
  options: ReadOptions,
): Promise<Header> {
  const headers = await cluster.map({ task: headerTask, options, shared: [plan] }, dataset);
  for await (const frame of cluster.collect(headers)) {
    return fromFrame(frame);
  }
  throw new Error("no partition has a file");
}
