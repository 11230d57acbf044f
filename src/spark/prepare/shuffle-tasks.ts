// The tasks on either side of a shuffle.

import { DataLog } from "../../data/log.js";
import type { Keying } from "../../data/prepare/partitioning.js";
import { type Row, rowAt, toBatches } from "../../data/prepare/rows.js";
import { encodeValue } from "../../data/prepare/sorting/keys.js";
import type { Batch, Batches, PreparedField } from "../../data/prepare/step.js";
import { Workspace } from "../../data/prepare/workspace.js";
import { selectRows } from "../../data/table.js";
import { itemAt } from "../../support/lists.js";
import { resolveMemoryLimit } from "../../support/memory-limit.js";
import type { Frame } from "../cluster.js";
import { type ExecutorTask, type TaskContext, toFrame } from "../executor-task.js";
import { batchesOf, frameOf, PartitionLog, type SavedLog } from "../rows/index.js";
import { inputRows, planHere, type StepOptions } from "./on-executor.js";
import { type KeySample, KeySampler, partitionByHash, partitionByRange } from "./routes.js";
import { REPORT } from "./tasks.js";

export interface SideOptions extends StepOptions {
  /** Whose rows the input holds. */
  readonly side: "main" | "other";
}

async function openSide(
  options: SideOptions,
  context: TaskContext,
  log: DataLog,
): Promise<{ batches: Batches; keying: Keying }> {
  const { partitioning } = (await planHere(options, context, log)).planned;
  const { side, recipe, other } = options;
  if (side === "main" && partitioning.by !== "anything") {
    return { batches: inputRows(context, 0, recipe.before), keying: partitioning.keying };
  }
  if (partitioning.by === "hash" && partitioning.otherKeying && other) {
    return { batches: inputRows(context, 0, other.fields), keying: partitioning.otherKeying };
  }
  throw new RangeError(`the step has no keys for its ${side} rows`);
}

export interface Screening {
  readonly log: SavedLog;
  /** In a partition's last frame. */
  readonly sample?: KeySample;
}

/** Finds the bad rows while they are still in order, and samples the keys of the others. */
export const screenTask: ExecutorTask<SideOptions> = {
  name: "prepare.screen",
  async *run(options, context) {
    const log = new PartitionLog(options.policy);
    const { batches, keying } = await openSide(options, context, log);
    const sampler = new KeySampler();
    for await (const batch of batches) {
      for (const key of keying(batch).keys) {
        sampler.add(key);
      }
      yield toFrame({ log: log.save() } satisfies Screening);
    }
    yield toFrame({ log: log.save(), sample: sampler.sample } satisfies Screening);
  },
};

export type Route =
  | { readonly bounds: readonly string[] }
  /** By hash. Rows are numbered, in each input partition from its own first ordinal. */
  | { readonly partitions: number; readonly firstOrdinals: readonly number[] };

/** Addresses the good rows to their partitions. The bad ones have been reported by then. */
export const routeTask: ExecutorTask<SideOptions & { readonly route: Route }> = {
  name: "prepare.route",
  async *run({ route, ...options }, context) {
    const { batches, keying } = await openSide(options, context, new DataLog({ onBadRow: "skip" }));
    let next = "bounds" in route ? 0 : itemAt(route.firstOrdinals, context.partition);
    for await (const batch of batches) {
      const { raw, keys } = keying(batch);
      if ("bounds" in route) {
        yield* addressed(
          raw,
          keys.map((key) => partitionByRange(key, route.bounds)),
        );
      } else {
        const ordinals = Float64Array.from(keys, () => next++);
        yield* addressed(
          { ...raw, ordinals },
          keys.map((key) => partitionByHash(key, route.partitions)),
        );
      }
    }
  },
};

/** Addresses rows to equal ranges of their ordinals, which are all below `end`. */
export const routeBackTask: ExecutorTask<{ readonly end: number }> = {
  name: "prepare.routeBack",
  async *run({ end }, { inputs, partitions }) {
    const batches: Batches = batchesOf(itemAt(inputs, 0));
    for await (const batch of batches) {
      const targets = Array.from(batch.ordinals ?? [], (ordinal) =>
        Math.floor((ordinal * partitions) / end),
      );
      yield* addressed(batch, targets);
    }
  },
};

function* addressed(batch: Batch, targets: readonly number[]): Generator<Frame, void> {
  const rowsByTarget = new Map<number, number[]>();
  for (const [row, target] of targets.entries()) {
    const rows = rowsByTarget.get(target) ?? [];
    rows.push(row);
    rowsByTarget.set(target, rows);
  }
  const { ordinals } = batch;
  for (const [target, rows] of rowsByTarget) {
    const part: Batch = {
      ...selectRows(batch, rows),
      ordinals: ordinals && Float64Array.from(rows, (row) => itemAt(ordinals, row)),
    };
    yield frameOf(part, target);
  }
}

interface ReorderOptions extends Pick<StepOptions, "file" | "memoryLimit"> {
  readonly fields: readonly PreparedField[];
}

/** Sorts rows by their ordinals, which it drops. Its report is the number of rows. */
export const reorderTask: ExecutorTask<ReorderOptions> = {
  name: "prepare.reorder",
  async *run({ file, fields, memoryLimit }, context) {
    const workspace = new Workspace(resolveMemoryLimit(memoryLimit), context.signal);
    try {
      const sorter = workspace.sorter<Row>();
      let rows = 0;
      for await (const batch of inputRows(context, 0, fields)) {
        for (let row = 0; row < batch.rowCount; row++) {
          const { ordinal, ...item } = rowAt(batch, row);
          await sorter.add({ key: encodeValue(ordinal), rank: "", item });
        }
        rows += batch.rowCount;
      }
      for await (const batch of rows === 0 ? [] : toBatches(sorter.items(), file, fields)) {
        yield frameOf(batch);
      }
      yield toFrame(rows, REPORT);
    } finally {
      workspace.close();
    }
  },
};
