import type { DataLog } from "../../data/log.js";
import type { ResolvePath } from "../../data/source-files.js";
import type { PlanContext } from "../../tasks/plan.js";
import { namedColumns } from "../../tasks/table/named-columns.js";
import type { TableOptions } from "../../tasks/table/options.js";
import { describeTable, refuseNoRows, type TrainingTable } from "../../tasks/table/source.js";
import { preparePartitions } from "../prepare/index.js";
import { readRows } from "../rows/index.js";
import { fingerprintOf } from "./fingerprint.js";
import { RemoteRows, type RowHolder } from "./remote-rows.js";

interface Reading {
  readonly holder: RowHolder;
  readonly context: PlanContext;
  readonly log: DataLog;
}

/** As `readTrainingTable`, with the rows left on executors. */
export async function readRemoteTable(
  options: TableOptions,
  { holder, context, log }: Reading,
): Promise<TrainingTable<RemoteRows>> {
  const { cluster } = holder;
  const { data, schema } = options;
  const { signal } = context;
  const resolvePath: ResolvePath = (_, key) => context.filePath(["data", ...key]);
  const rejectedBefore = log.rejected;
  const source = await readRows(cluster, data, log, { resolvePath, signal });
  holder.hold(source.dataset);
  const { rows, ...preparation } = await preparePartitions(cluster, source, data.prepare, {
    schema,
    named: await namedColumns(options),
    resolvePath: (_, key) => context.filePath(key),
    signal,
    log,
  });
  if (rows.dataset !== source.dataset) {
    holder.hold(rows.dataset);
  }
  const store = RemoteRows.of(holder, rows);
  refuseNoRows(store, preparation.changes, log.rejected - rejectedBefore);
  return {
    ...describeTable(data, source.header, { ...preparation, stream: store }),
    store,
    fingerprint: await fingerprintOf(cluster, data, context),
  };
}
