// Learns all that a forecaster's pipeline holds, from the training period alone.

import { fitPipeline } from "../../data/fit.js";
import type { DataLog } from "../../data/log.js";
import { type RawRows, rowsAt } from "../../data/row-store.js";
import { fieldNamed, type Schema } from "../../data/schema/field.js";
import { parseTable } from "../../data/schema/parse.js";
import { numberColumn } from "../../data/table.js";
import { settleRows } from "../../data/training-rows.js";
import { ConfigError, UserError } from "../../support/errors.js";
import type { PlanContext } from "../plan.js";
import type { TrainingTable } from "../table/source.js";
import { findColumns } from "./columns.js";
import { defaultWindow, settleCalendar } from "./defaults.js";
import type { WindowOptions } from "./options.js";
import { type Periods, splitTime, within } from "./periods.js";
import { WindowPipeline } from "./pipeline.js";
import { fitTargetScaling } from "./scaling.js";
import { type Series, SeriesCollector, type SeriesColumns } from "./series.js";
import { WINDOW_PIPELINE_VERSION } from "./stored.js";
import { fitInterval } from "./timeline.js";

export interface FittedSeries {
  readonly pipeline: WindowPipeline;
  readonly series: readonly Series[];
  readonly periods: Periods;
}

export async function fitSeries(
  table: TrainingTable,
  options: WindowOptions,
  context: PlanContext,
  log: DataLog,
): Promise<FittedSeries> {
  const { target, transforms, normalizer, horizon = 1, relative = true } = options;
  const { by, orderBy, ...found } = await findColumns(table.store, table.schema, options, log);
  const kinds = [{ kind: "values", path: ["task"] }] as const;
  const request = { schema: found.schema, targets: [target], kinds, transforms };
  const { rows, schema, targets } = await settleRows(table.store, request, log);
  const time = orderBy === undefined ? undefined : fieldNamed(schema, orderBy);
  const all = await gatherTargets(rows, { by, time }, { schema, target }, log);
  refuseSingleSteps(all, rows.file, log);
  const periods = splitTime(all, options, context);
  const training = within(all, periods.train);
  refuseSingleSteps(training, rows.file, log);

  const carried = orderBy === undefined ? by : [...by, orderBy];
  const fitting = { schema, targets, transforms, normalizer, carried, mayLackFeatures: true };
  const { source, made: prepared } = table;
  const steps = await fitPipeline(rowsOf(rows, training), { ...fitting, source, prepared }, log);
  if (steps.features.length === 0 && context.isWritten(["normalizer"])) {
    throw new ConfigError({
      code: "dead-key",
      path: ["normalizer"],
      message: "normalizer has no effect, because no column but the target is a channel",
      hint: "Remove it. `relative` says how the target is scaled.",
    });
  }
  const timing = { training, time, interval: fitInterval(training, time) };
  const pipeline = new WindowPipeline(
    {
      version: WINDOW_PIPELINE_VERSION,
      kind: "windows",
      by,
      orderBy,
      interval: timing.interval,
      window: options.window ?? defaultWindow(timing, horizon),
      horizon,
      calendar: settleCalendar(options.calendar, timing),
      scaling: fitTargetScaling(training, relative),
      steps: steps.toJSON(),
    },
    steps,
  );
  return { pipeline, periods, series: await pipeline.gather(rowsOf(rows, all).batches(), log) };
}

/** The series without their further channels, which cannot be scaled before the split. */
async function gatherTargets(
  rows: RawRows,
  columns: SeriesColumns,
  { schema, target }: { readonly schema: Schema; readonly target: string },
  log: DataLog,
): Promise<Series[]> {
  const collector = new SeriesCollector(columns, log);
  for await (const batch of rows.batches()) {
    const { table } = parseTable(batch, [fieldNamed(schema, target)]);
    collector.add(batch, numberColumn(table, target));
  }
  return collector.finish();
}

function rowsOf(rows: RawRows, all: readonly Series[]): RawRows {
  const positions = all.flatMap(({ steps }) => steps.map(({ position }) => position));
  return rowsAt(rows, Int32Array.from(positions).sort());
}

export function refuseSingleSteps(all: readonly Series[], file: string, log: DataLog): void {
  if (all.every(({ steps }) => steps.length < 2)) {
    throw new UserError({
      code: "no-rows",
      at: { file },
      message: "no series has two steps to train on",
      hint:
        log.explainFirstRejected() ??
        "Check that data.sequence.by names what the steps of a series share, or hold fewer rows out.",
    });
  }
}
