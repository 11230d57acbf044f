// Where a training table's rows lie, and so where the passes over them run.

import { type EncodeBatches, encodeBatches } from "../../data/encoded-rows.js";
import { fitPipeline } from "../../data/fit.js";
import type { DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import type { RawRows } from "../../data/row-store.js";
import { settleRows } from "../../data/training-rows.js";
import type { PlanContext } from "../plan.js";
import type { TableOptions } from "./options.js";
import { readTrainingTable, type TrainingTable } from "./source.js";

/** Each pass takes the rows that `read` gave, or some of them. */
export interface TableHost {
  read(
    options: TableOptions,
    fitted: Pipeline | undefined,
    context: PlanContext,
    log: DataLog,
  ): Promise<TrainingTable<RawRows>>;
  readonly settle: typeof settleRows;
  readonly fit: typeof fitPipeline;
  readonly encode: EncodeBatches;
}

export const thisMachine: TableHost = {
  read: readTrainingTable,
  settle: settleRows,
  fit: fitPipeline,
  encode: encodeBatches,
};
