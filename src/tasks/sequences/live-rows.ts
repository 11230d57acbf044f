// Takes the newest rows of a growing series through a model's pipeline.

import * as z from "zod";
import type { InputValues } from "../../compiler/prediction-graph.js";
import type { DataLog } from "../../data/log.js";
import { placeOf, withoutBadRows } from "../../data/schema/parse.js";
import { assembleSeries } from "../../data/sequences/assemble.js";
import { readTimes } from "../../data/sequences/clock.js";
import { onlyColumns } from "../../data/sequences/columns.js";
import { continueSeriesSteps, stepMemory } from "../../data/sequences/continue-steps.js";
import type { Series } from "../../data/sequences/index.js";
import { seriesSteps } from "../../data/sequences/steps/index.js";
import { type RawTable, requireColumns } from "../../data/table.js";
import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { valuesOfInput } from "./inputs.js";
import type { StepRow } from "./live-types.js";
import type { SequencePipeline } from "./pipeline.js";

/** Stands for a file's name in messages, whose line is then a row's number within the call. */
export const PUSHED_ROWS = "the pushed rows";

/** What the pipeline keeps of the rows so far. */
export const rowHistory = z.strictObject({
  /** The latest row's time, or its position where no step reads times. */
  time: z.number().nullable(),
  memories: z.array(stepMemory),
});

export type RowHistory = z.output<typeof rowHistory>;

export const NO_ROWS: RowHistory = { time: null, memories: [] };

function stepsOf({ stored }: SequencePipeline): ReturnType<typeof seriesSteps.resolve>[] {
  return stored.steps.steps.map(({ name, options }) => seriesSteps.resolve({ [name]: options }));
}

export function refuseStepsThatLookAhead(pipeline: SequencePipeline, file: string): void {
  const step = stepsOf(pipeline).find(({ entry }) => entry.remembers === undefined);
  if (step !== undefined) {
    throw new UserError({
      code: "needs-whole-series",
      at: { file },
      message: `the model's series step ${quote(step.entry.name)} needs a whole series, and cannot run row by row`,
      hint: "Give whole series to predict, or train with no series steps but forwardFill, lag and difference.",
    });
  }
}

export function encodeNewRows(
  pipeline: SequencePipeline,
  { history, rows }: { history: RowHistory; rows: readonly StepRow[] },
  log: DataLog,
): { inputs: InputValues; history: RowHistory } {
  const next = asSeries(pipeline, tableOf(rows), history.time, log);
  const { series, memories } = continueSeriesSteps(
    next,
    pipeline.stored.steps,
    history.memories,
    log,
  );
  const needed = pipeline.features.neededColumns();
  requireColumns(series.steps, needed);
  const { inputs } = pipeline.features.encode(onlyColumns(series.steps, needed), log);
  const values = pipeline.inputs.map((one) => [one.name, valuesOfInput(one, inputs, next.offsets)]);
  return {
    inputs: Object.fromEntries(values),
    history: { time: itemAt(next.times, -1), memories },
  };
}

/** Rows count in the order given. Their times are read only if a step needs them. */
function asSeries(
  pipeline: SequencePipeline,
  table: RawTable,
  latest: number | null,
  log: DataLog,
): Series {
  const { orderBy, clock = "number", clockField } = pipeline.stored.layout;
  const series = assembleSeries({ table, by: [] }, { clock: "number", allowsRepeats: false }, log);
  const needsTimes = stepsOf(pipeline).some(({ entry, options }) => entry.readsTimes?.(options));
  if (!needsTimes || orderBy === undefined) {
    const first = (latest ?? -1) + 1;
    return { ...series, times: series.times.map((position) => first + position) };
  }
  requireColumns(table, [orderBy]);
  const { times, problems } = readTimes(table, orderBy, { clock, clockField });
  withoutBadRows(table, problems, log);
  const early = times.findIndex((time, row) => time <= (times[row - 1] ?? latest ?? -Infinity));
  if (early >= 0) {
    throw new UserError({
      code: "bad-time",
      at: placeOf(table, early, orderBy),
      message: "this time is not later than that of the row before",
      hint: "Push the rows in the order of time, or call reset to start a new series.",
    });
  }
  return { ...series, clock, times };
}

/** Has the columns that all rows have, so that a forgotten one is refused and not filled in. */
function tableOf(rows: readonly StepRow[]): RawTable {
  const names = Object.keys(rows[0] ?? {}).filter((name) =>
    rows.every((row) => row[name] !== undefined),
  );
  return {
    file: PUSHED_ROWS,
    names,
    rowCount: rows.length,
    cells: names.map((name) => rows.map((row) => String(row[name] ?? ""))),
    lines: Float64Array.from(rows, (_, row) => row + 1),
    canonical: true,
  };
}
