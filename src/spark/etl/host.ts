// An ETL job on a cluster. The coordinator sees only summaries and the finished output.

import { fileURLToPath } from "node:url";
import { matchNames } from "../../data/column-names.js";
import type { Etl } from "../../data/etl/etl.js";
import type { OutputLayout, OutputPart } from "../../data/etl/output.js";
import { trainedNames } from "../../data/later-file.js";
import type { DataLog } from "../../data/log.js";
import type { Finding } from "../../data/schema/convention-watch.js";
import { hasConventions } from "../../data/schema/conventions.js";
import type { ResolvePath } from "../../data/source-files.js";
import { type EtlHost, recipeOf } from "../../experiment/etl-host.js";
import type { EtlJob } from "../../experiment/etl-job.js";
import { type JobRows, openingForModel, type RowSettings } from "../../experiment/etl-rows.js";
import { namedColumns } from "../../tasks/table/named-columns.js";
import type { Cluster } from "../cluster.js";
import { fromFrame, toFrame } from "../executor-task.js";
import { preparePartitions } from "../prepare/index.js";
import { replayed } from "../replay.js";
import { listSource } from "../rows/files.js";
import { mergeLog, type PartitionedRows, policyOf, readRows } from "../rows/index.js";
import { shipFiles } from "../shipped-files.js";
import {
  type Applied,
  applyTask,
  conventionsTask,
  fitRoutine,
  type LaterFile,
  type ShownInFile,
} from "./tasks.js";

export async function hostOnCluster(
  cluster: Cluster,
  job: EtlJob,
  { fitted, signal, memoryLimit }: RowSettings,
  log: DataLog,
): Promise<EtlHost> {
  const { config, source, plugins } = job;
  const { data, schema } = config;
  const resolvePath: ResolvePath = (_path, key) => source.filePath(["data", ...key]);
  const joinedPaths: JobRows["joinedPaths"][number][] = [];
  const resolveJoined: ResolvePath = (_path, key) => {
    const path = source.filePath(key);
    joinedPaths.push({ key, path });
    return path;
  };
  const named = await namedColumns({ ...config, target: config.target ?? [] });
  const files = await listSource(cluster, data, resolvePath);
  const forModel = fitted && openingForModel(job, fitted);
  const read = await readRows(cluster, data, log, { resolvePath, signal, forModel });
  const settings = { schema, named, resolvePath: resolveJoined, memoryLimit, signal, log };
  const prepared = await preparePartitions(cluster, read, data.prepare, settings);
  const { changes } = prepared;
  const rows = fitted ? withTrainedNames(prepared.rows, fitted) : prepared.rows;
  const paths = [...files.map(({ uri }) => uri), ...joinedPaths.map(({ path }) => path)];

  return {
    header: rows.header,
    files: paths.map((path) => (path.startsWith("file:/") ? fileURLToPath(path) : path)),
    joinedPaths,
    changes,
    fit: (fitSettings) =>
      replayed(cluster, fitRoutine, recipeOf(job, prepared, fitSettings), rows, { log, plugins }),
    async *output(etl, _run, layout) {
      const later = fitted && (await surveyLaterFile(cluster, rows, fitted));
      const work = { etl, layout, later, plugins, signal };
      const parts = applyOnCluster(cluster, rows, work, log);
      const totalRows = rows.rowCounts.reduce((sum, count) => sum + count, 0);
      yield* log.meter?.begin(rows.header.file, { totalRows }).count(parts) ?? parts;
    },
    close: () => undefined,
  };
}

function withTrainedNames(rows: PartitionedRows, { stored, neededColumns }: Etl): PartitionedRows {
  const names = trainedNames(rows.header.names, { schema: stored.schema, needed: neededColumns });
  return { ...rows, header: { ...rows.header, names: matchNames(rows.header.names, names) } };
}

/** A cell such as 1.234 is read as the whole of its file shows, and not as its partition does. */
async function surveyLaterFile(
  cluster: Cluster,
  { header, dataset }: PartitionedRows,
  { stored, neededColumns }: Etl,
): Promise<LaterFile> {
  const fields = stored.schema.filter(({ name }) => neededColumns.includes(name));
  const shown = new Map<string, Finding[]>();
  if (hasConventions(fields)) {
    const surveys = await cluster.map(
      { task: conventionsTask, options: { header, fields } },
      dataset,
    );
    for await (const frame of cluster.collect(surveys)) {
      const { file, findings } = fromFrame<ShownInFile>(frame);
      const all = [...(shown.get(file) ?? []), ...findings];
      shown.set(file, [...new Map(all.map((one) => [JSON.stringify(one), one])).values()]);
    }
  }
  return { fields, shown };
}

interface Application {
  readonly etl: Etl;
  readonly layout: OutputLayout;
  readonly later: LaterFile | undefined;
  readonly plugins: readonly string[];
  readonly signal: AbortSignal | undefined;
}

async function* applyOnCluster(
  cluster: Cluster,
  { header, dataset }: PartitionedRows,
  { etl, layout, later, plugins, signal }: Application,
  log: DataLog,
): AsyncGenerator<OutputPart, void> {
  const shared = [
    await shipFiles(cluster, plugins),
    await cluster.share(toFrame(etl.stored).bytes),
  ];
  const options = { header, layout, later, policy: policyOf(log) };
  const applied = await cluster.map({ task: applyTask, options, shared }, dataset);
  for await (const frame of cluster.collect(applied)) {
    signal?.throwIfAborted();
    const part = fromFrame<Applied>(frame);
    mergeLog(log, part.log);
    yield part;
  }
}
