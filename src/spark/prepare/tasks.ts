// The tasks that run a step on a partition, and part its rows from its reports.

import type { DataLog } from "../../data/log.js";
import { namedAs } from "../../data/prepare/match-names.js";
import type { Partitioning } from "../../data/prepare/partitioning.js";
import { type Batch, namesOf, type RowChanges } from "../../data/prepare/step.js";
import { sourceSurvey } from "../../data/prepare/workspace.js";
import type { SchemaOptions } from "../../data/schema/field.js";
import { type RawTable, rawColumn } from "../../data/table.js";
import { itemAt } from "../../support/lists.js";
import { type ExecutorTask, toFrame } from "../executor-task.js";
import { batchesOf, batchOf, frameOf, type SavedLog } from "../rows/index.js";
import { PartitionLog } from "../rows/log.js";
import { inputRows, planHere, type StepOptions } from "./on-executor.js";

/** The key of a frame that holds no rows. Sorting is dear, so one run gives both kinds. */
export const REPORT = 1;

export const surveyTask: ExecutorTask<{ names: readonly string[]; declared: SchemaOptions }> = {
  name: "prepare.survey",
  async *run({ names, declared }, { inputs }) {
    const survey = sourceSurvey(names, declared);
    for await (const batch of namedAs(batchesOf(itemAt(inputs, 0)), names)) {
      survey.add(batch);
    }
    yield toFrame(survey.save());
  },
};

export interface StepReport {
  readonly log: SavedLog;
  /** In a partition's last frame. */
  readonly totals?: StepTotals;
}

export interface StepTotals {
  readonly rows: number;
  readonly changes: RowChanges;
  /** One more than the highest ordinal, or than the highest value of the step's counter. */
  readonly end: number;
  /** The subjects of the step's tallies as it first gave them, even with a count of 0. */
  readonly subjects: readonly string[];
}

class StepLog extends PartitionLog {
  readonly subjects = new Set<string>();

  override tally(...given: Parameters<DataLog["tally"]>): void {
    const [, subject] = given;
    this.subjects.add(subject);
    super.tally(...given);
  }
}

export const stepTask: ExecutorTask<StepOptions> = {
  name: "prepare.step",
  async *run(options, context) {
    const log = new StepLog(options.policy);
    const { planned, changes, workspace } = await planHere(options, context, log);
    let rows = 0;
    let end = 0;
    try {
      const made = planned.run(inputRows(context, 0, options.recipe.before));
      for await (const batch of namedAs(made, namesOf(planned.fields))) {
        rows += batch.rowCount;
        end = lastNumber(batch, planned.partitioning) + 1;
        yield frameOf(batch);
        yield toFrame({ log: log.save() } satisfies StepReport, REPORT);
      }
    } finally {
      workspace.close();
    }
    const totals = { rows, changes, end, subjects: [...log.subjects] };
    yield toFrame({ log: log.save(), totals } satisfies StepReport, REPORT);
  },
};

/** Within a partition, neither counters nor ordinals ever fall. */
function lastNumber(batch: Batch, partitioning: Partitioning): number {
  const counter = partitioning.by === "ranges" ? partitioning.counter : undefined;
  const numbers = counter === undefined ? batch.ordinals : rawColumn(batch, counter.column);
  return Number(numbers?.at(-1) ?? -1);
}

export const reportsTask: ExecutorTask<null> = {
  name: "prepare.reports",
  async *run(_, { inputs }) {
    for await (const frame of itemAt(inputs, 0)) {
      if (frame.key === REPORT) {
        yield frame;
      }
    }
  },
};

interface RowsOptions {
  readonly names?: readonly string[];
  /** Each partition has numbered from 0, and now goes on where those before it ended. */
  readonly renumber?: { readonly column: string; readonly offsets: readonly number[] } | undefined;
}

export const rowsTask: ExecutorTask<RowsOptions> = {
  name: "prepare.rows",
  async *run({ names, renumber }, { inputs, partition }) {
    for await (const frame of itemAt(inputs, 0)) {
      if (frame.key === REPORT) {
        continue;
      }
      if (names !== undefined) {
        yield frameOf({ ...batchOf(frame), names });
      } else if (renumber !== undefined) {
        yield frameOf(raised(batchOf(frame), renumber.column, itemAt(renumber.offsets, partition)));
      } else {
        yield frame;
      }
    }
  },
};

function raised(batch: RawTable, column: string, offset: number): RawTable {
  const numbers = rawColumn(batch, column).map((cell) => String(Number(cell) + offset));
  return { ...batch, cells: batch.cells.with(batch.names.indexOf(column), numbers) };
}
