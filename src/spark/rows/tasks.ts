import type { DataLog } from "../../data/log.js";
import { openForModel } from "../../data/readers/for-model.js";
import { openTable } from "../../data/readers/index.js";
import type { TrainingFile } from "../../data/readers/like-training.js";
import { type OpenTable, type SharedColumns, withColumns } from "../../data/source.js";
import type { Choice } from "../../support/registry.js";
import { type ExecutorTask, toFrame } from "../executor-task.js";
import { frameOf } from "./frames.js";
import { type LogPolicy, PartitionLog, type SavedLog } from "./log.js";
import { tablesOf } from "./partition.js";

/** How each file is opened. Plain data. */
export interface Opening {
  readonly format?: Choice | undefined;
  /** The only columns that will be used, if that is known. */
  readonly wanted?: readonly string[] | undefined;
  /** Opens each file as `openForModel` does, in place of `format`. */
  readonly forModel?:
    | { readonly wanted: readonly string[]; readonly training: TrainingFile | undefined }
    | undefined;
}

export function openerOf({ format, wanted, forModel }: Opening, log: DataLog): OpenTable {
  return (file) =>
    forModel === undefined
      ? openTable({ ...file, format, wanted }, log)
      : openForModel(file, forModel.wanted, forModel.training, log);
}

export interface ReadOptions {
  readonly opening: Opening;
  readonly policy: LogPolicy;
}

/** The header of the partition's first file. */
export const headerTask: ExecutorTask<ReadOptions> = {
  name: "rows.header",
  async *run({ opening, policy }, context) {
    const log = new PartitionLog(policy);
    for await (const table of tablesOf(context, openerOf(opening, log), log)) {
      const { file, names, replacedNames } = table;
      table.close();
      yield toFrame({ file, names, replacedNames });
      return;
    }
  },
};

interface ParseOptions extends ReadOptions {
  /** Absent for a source of one file. */
  readonly columns: SharedColumns | undefined;
  /** Gives a `Count` in place of each batch. */
  readonly countsOnly: boolean;
}

export interface Count {
  readonly rows: number;
  readonly log: SavedLog;
}

export const parseTask: ExecutorTask<ParseOptions> = {
  name: "rows.parse",
  async *run({ opening, policy, columns, countsOnly }, context) {
    const log = new PartitionLog(policy);
    for await (const table of tablesOf(context, openerOf(opening, log), log)) {
      for await (const batch of columns ? withColumns(table, columns) : table.batches) {
        const count: Count = { rows: batch.rowCount, log: log.save() };
        yield countsOnly ? toFrame(count) : frameOf(batch);
      }
    }
    if (countsOnly) {
      yield toFrame({ rows: 0, log: log.save() } satisfies Count);
    }
  },
};
