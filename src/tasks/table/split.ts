import type { DataLog } from "../../data/log.js";
import { type RawRows, rowsAt } from "../../data/row-store.js";
import { fieldNamed, isText } from "../../data/schema/field.js";
import { splitRows } from "../../data/splits/index.js";
import type { SplitOptions } from "../../data/splits/options.js";
import { originOf } from "../../data/table.js";
import type { TrainingRows } from "../../data/training-rows.js";
import { ConfigError, quote } from "../../support/errors.js";
import type { PlanContext } from "../plan.js";

/** With both shares filled in. */
export type ResolvedSplit = SplitOptions & { readonly test: number; readonly validation: number };

interface Parts {
  readonly train: RawRows;
  readonly validation: RawRows;
  readonly test: RawRows;
}

export async function splitTable(
  settled: TrainingRows,
  split: ResolvedSplit,
  context: PlanContext,
  log: DataLog,
): Promise<Parts> {
  refuseIdleKeys(settled, split, context);
  const { rows, groups, times } = settled;
  const { test, validation } = split;
  const strata = split.stratify === false ? undefined : settled.strata;
  const indices = splitRows({
    rowCount: rows.rowCount,
    test,
    validation,
    seed: context.seed,
    scoreOn: context.scoreOn,
    strata,
    groups,
    times,
  });
  for await (const batch of rowsAt(rows, indices.unplaced).batches()) {
    for (let row = 0; row < batch.rowCount; row++) {
      log.leaveOut({
        code: "fits-no-split",
        at: originOf(batch, row),
        message: "its group and its time fall on different sides of the split",
        hint: "Split by the group alone or by the time alone to use every row.",
      });
    }
  }
  return {
    train: rowsAt(rows, indices.train),
    validation: rowsAt(rows, indices.validation),
    test: rowsAt(rows, indices.test),
  };
}

export function refuseIdleKeys(
  { schema, strata, times }: TrainingRows,
  split: ResolvedSplit,
  { hasFolds }: PlanContext,
): void {
  const refuse = (key: keyof SplitOptions, reason: string, hint = "Remove it."): void => {
    if (split[key] !== undefined) {
      const message = `data.split.${key} has no effect, because ${reason}`;
      throw new ConfigError({ code: "dead-key", path: ["data", "split", key], message, hint });
    }
  };
  if (split.test === 0 && split.validation === 0 && !hasFolds) {
    for (const key of ["stratify", "group", "time"] as const) {
      refuse(key, "no rows are held out", "Set data.split.test or data.split.validation.");
    }
  }
  if (split.group !== undefined || split.time !== undefined) {
    refuse("stratify", "the split is not a random one");
  }
  if (strata === undefined) {
    refuse("stratify", "no target has classes");
  }
  if (
    times !== undefined &&
    split.time !== undefined &&
    isText(fieldNamed(schema, split.time).type)
  ) {
    throw new ConfigError({
      code: "wrong-column-type",
      path: ["data", "split", "time"],
      message: `${quote(split.time)} holds text, which has no order in time`,
      hint: "Declare the column in the schema as `time`, with its `format`.",
    });
  }
}
