// Runs a function that learns from rows, when those lie in partitions. No closure can travel, so
// for its k-th `gather` each task runs the function too: the earlier gathers are answered with
// their merged results, the k-th reads the task's partition, and there the task stops.

import type { DataLog } from "../data/log.js";
import type { Partitioning } from "../data/passes.js";
import type { RawRows } from "../data/row-store.js";
import type { Header, RawTable } from "../data/table.js";
import { sum } from "../metrics/arithmetic.js";
import { RunPlugins } from "../plugins/run-plugins.js";
import { itemAt } from "../support/lists.js";
import type { Cluster, Frame } from "./cluster.js";
import { type ExecutorTask, fromFrame, type TaskContext, toFrame } from "./executor-task.js";
import {
  batchOf,
  type LogPolicy,
  mergeLog,
  type PartitionedRows,
  PartitionLog,
  policyOf,
  type SavedLog,
} from "./rows/index.js";
import { receiveFiles, shipFiles } from "./shipped-files.js";

/** It reads the rows only through `gather`, one at a time, and depends on nothing but these. */
type Work<Options, Result> = (rows: RawRows, options: Options, log: DataLog) => Promise<Result>;

interface Replay {
  readonly header: Header;
  readonly rowCounts: readonly number[];
  readonly policy: LogPolicy;
}

/** Register it among the executor's tasks. `Options` are plain data; `Result` need not be. */
export interface Routine<Options, Result> extends ExecutorTask<Replay> {
  readonly work: Work<Options, Result>;
}

interface Gathered {
  readonly summary: unknown;
  readonly log: SavedLog;
}

/** Ends a routine on an executor, once its partition has been read. */
class PartitionRead extends Error {
  constructor(readonly gathered: Gathered) {
    super("the partition is read");
  }
}

export function defineRoutine<Options, Result>(
  name: string,
  work: Work<Options, Result>,
): Routine<Options, Result> {
  return {
    name,
    work,
    async *run(replay, context) {
      yield toFrame(await replayOnPartition(work, replay, context));
    },
  };
}

interface ReplaySettings {
  /** Hears what the routine reports, once and in order, wherever it does so. */
  readonly log: DataLog;
  /** The files of the plugins that the routine uses. They must be in force here already. */
  readonly plugins?: readonly string[] | undefined;
}

/** Runs the routine here. Each of its gathers is a job on the cluster. */
export async function replayed<Options, Result>(
  cluster: Cluster,
  routine: Routine<Options, Result>,
  options: Options,
  { header, dataset, rowCounts }: PartitionedRows,
  { log, plugins = [] }: ReplaySettings,
): Promise<Result> {
  const replay: Replay = { header, rowCounts, policy: policyOf(log) };
  const shared = [await shipFiles(cluster, plugins), await cluster.share(toFrame(options).bytes)];
  const gather: Partitioning["gather"] = async (summary) => {
    const parts = await cluster.map(
      { task: routine, options: replay, shared: [...shared] },
      dataset,
    );
    for await (const frame of cluster.collect(parts)) {
      const gathered = fromFrame<Gathered>(frame);
      mergeLog(log, gathered.log);
      summary.merge(gathered.summary);
    }
    shared.push(await cluster.share(toFrame(summary.save()).bytes));
  };
  const result = await routine.work(
    rowsOf(replay, { firstRow: 0, gather }, refuseReading),
    options,
    log,
  );
  for (const one of shared) {
    await cluster.release(one);
  }
  return result;
}

async function replayOnPartition<Options>(
  work: Work<Options, unknown>,
  replay: Replay,
  context: TaskContext,
): Promise<Gathered> {
  const files = await receiveFiles(context, itemAt(context.shared, 0));
  const options = fromFrame<Options>({ bytes: itemAt(context.shared, 1) });
  const answers = context.shared.slice(2);
  const log = new PartitionLog(replay.policy);
  let isFeeding = false;

  const gather: Partitioning["gather"] = async (summary, feed) => {
    const bytes = answers.shift();
    if (bytes !== undefined) {
      summary.merge(fromFrame({ bytes }));
      return;
    }
    // The coordinator has reported all this itself.
    log.save();
    isFeeding = true;
    await feed();
    throw new PartitionRead({ summary: summary.save(), log: log.save() });
  };
  const firstRow = sum(replay.rowCounts.slice(0, context.partition));
  const rows = rowsOf(replay, { firstRow, gather }, () =>
    isFeeding ? readToEnd(itemAt(context.inputs, 0), replay.header) : refuseReading(),
  );
  const plugins = await RunPlugins.load(files, undefined);
  try {
    await plugins.within(() => work(rows, options, log));
  } catch (error) {
    if (error instanceof PartitionRead) {
      return error.gathered;
    }
    throw error;
  }
  throw new Error("a routine took another course on an executor than on the coordinator");
}

function rowsOf(
  { header, rowCounts }: Replay,
  partitioning: Partitioning,
  batches: RawRows["batches"],
): RawRows {
  return { ...header, rowCount: sum(rowCounts), isInMemory: false, partitioning, batches };
}

function refuseReading(): never {
  throw new Error("rows in partitions can be read only through gather");
}

/** A summary may be settled early, but a task must take all of its input or none. */
async function* readToEnd(
  input: AsyncIterable<Frame>,
  { names }: Header,
): AsyncGenerator<RawTable, void> {
  const frames = input[Symbol.asyncIterator]();
  let next = await frames.next();
  try {
    for (; next.done !== true; next = await frames.next()) {
      yield { ...batchOf(next.value), names };
    }
  } finally {
    while (next.done !== true) {
      next = await frames.next();
    }
  }
}
