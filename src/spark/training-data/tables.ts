// A training table whose rows stay in partitions. Labels, the split and features come here.

import { type EncodedRowsWithTruth, encodeBatches } from "../../data/encoded-rows.js";
import { rowsAt } from "../../data/row-store.js";
import { itemAt } from "../../support/lists.js";
import { type TableHost, thisMachine } from "../../tasks/table/host.js";
import type { Cluster } from "../cluster.js";
import { fromFrame, toFrame } from "../executor-task.js";
import { replayed } from "../replay.js";
import { mergeLog, policyOf } from "../rows/index.js";
import { shipFiles } from "../shipped-files.js";
import { readRemoteTable } from "./read-table.js";
import { RemoteRows, RowHolder } from "./remote-rows.js";
import {
  type EncodedBatch,
  encodeTask,
  fitRoutine,
  plainRowOptions,
  settleRoutine,
} from "./table-tasks.js";
import { receiveTruth } from "./truth.js";

function isRemote(rows: unknown): rows is RemoteRows {
  return rows instanceof RemoteRows;
}

export class SparkTables implements TableHost {
  readonly #holder: RowHolder;

  /** `plugins` are the files of those that are in force. */
  constructor(
    private readonly cluster: Cluster,
    private readonly plugins: readonly string[],
  ) {
    this.#holder = new RowHolder(cluster);
  }

  /** A later file's conventions are followed from row to row, and texts are no table on disk. */
  readonly read: TableHost["read"] = (options, fitted, context, log) =>
    fitted === undefined && options.open === undefined
      ? readRemoteTable(options, { holder: this.#holder, context, log })
      : thisMachine.read(options, fitted, context, log);

  readonly settle: TableHost["settle"] = async (rows, options, log) => {
    if (!isRemote(rows)) {
      return thisMachine.settle(rows, options, log);
    }
    const { cluster, plugins } = this;
    const plain = plainRowOptions(options);
    const all = await rows.partitioned();
    const settled = await replayed(cluster, settleRoutine, plain, all, { log, plugins });
    return { ...settled, rows: rowsAt(rows, settled.positions) };
  };

  readonly fit: TableHost["fit"] = async (rows, options, log) => {
    if (!isRemote(rows)) {
      return thisMachine.fit(rows, options, log);
    }
    const { cluster, plugins } = this;
    return replayed(cluster, fitRoutine, options, await rows.partitioned(), { log, plugins });
  };

  readonly encode: TableHost["encode"] = (...request) => this.#encode(...request);

  release(): Promise<void> {
    return this.#holder.release();
  }

  async *#encode(
    ...[pipeline, rows, wanted, log]: Parameters<TableHost["encode"]>
  ): AsyncGenerator<EncodedRowsWithTruth, void> {
    if (!isRemote(rows) || rows.rowCount === 0) {
      yield* encodeBatches(pipeline, rows, wanted, log);
      return;
    }
    const { cluster } = this;
    const shared = [
      await shipFiles(cluster, this.plugins),
      await cluster.share(toFrame(pipeline.toJSON()).bytes),
    ];
    const call = { task: encodeTask, options: { ...wanted, policy: policyOf(log) }, shared };
    const { dataset } = await rows.partitioned();
    for await (const frame of cluster.collect(await cluster.map(call, dataset))) {
      const batch = fromFrame<EncodedBatch>(frame);
      mergeLog(log, batch.log);
      const truth = pipeline.targets.map((codec, index) => {
        return [codec.name, receiveTruth(codec, itemAt(batch.truth, index))] as const;
      });
      yield { ...batch.encoded, truth: new Map(truth) };
    }
    for (const one of shared) {
      await cluster.release(one);
    }
  }
}
