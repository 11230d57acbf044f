// From a source, in any layout, to series.

import { UserError } from "../../support/errors.js";
import type { DataLog } from "../log.js";
import type { SourceOptions } from "../source.js";
import { requireColumns } from "../table.js";
import { assembleSeries, type StepRows } from "./assemble.js";
import { checkLayout } from "./check-options.js";
import { type ClockReading, settleClock } from "./clock.js";
import { withoutColumns } from "./columns.js";
import { joinLabelTable } from "./labels/table.js";
import { readSeriesFiles } from "./layouts/files.js";
import type { Reading } from "./layouts/layout.js";
import { readSeriesRows } from "./layouts/rows.js";
import { readStepTable } from "./layouts/steps.js";
import { readTsSeries } from "./layouts/ts.js";
import { liftColumns } from "./lift.js";
import {
  hasLabelsPerStep,
  isTsFile,
  LAYOUT_VERSION,
  type SequenceOptions,
  type StoredLayout,
} from "./options.js";
import { seriesSteps } from "./steps/index.js";
import type { Series, SeriesContext } from "./types.js";

const READERS = {
  steps: readStepTable,
  files: readSeriesFiles,
  rows: readSeriesRows,
  ts: readTsSeries,
};

interface ReadSeries {
  readonly series: Series;
  /** For the model, which reads later files by it. */
  readonly layout: StoredLayout;
}

/** Reads training data. The series come in the order in which they first appear. */
export async function readSeries(
  source: SourceOptions,
  options: SequenceOptions,
  context: SeriesContext,
  log: DataLog,
): Promise<ReadSeries> {
  const { steps: [firstStep] = [], labels: { path, ...labels } = {} } = options;
  const isTs = [source.path].flat().every(isTsFile);
  const layout: StoredLayout = {
    version: LAYOUT_VERSION,
    layout: options.layout ?? (isTs ? "ts" : "steps"),
    by: options.by,
    orderBy: options.orderBy,
    static: options.static,
    labels,
    format: source.format,
    targets: [...context.targets],
    allowsRepeats: firstStep !== undefined && seriesSteps.resolve(firstStep).entry.merges === true,
  };
  const labelsPath = context.labelsPath ?? resolveLabels(path, context);
  checkLayout(layout, labelsPath !== undefined);
  return await read({ source, layout, isLater: false, context: { ...context, labelsPath }, log });
}

/** Reads test data, or data for a trained model. Labels are needed only if targets are asked for. */
export async function readLaterSeries(
  source: SourceOptions,
  layout: StoredLayout,
  context: SeriesContext,
  log: DataLog,
): Promise<Series> {
  return (await read({ source, layout, isLater: true, context, log })).series;
}

/** For a trained model, from a row per step whatever the layout of its training files. */
export async function seriesOfRows(
  rows: StepRows,
  layout: StoredLayout,
  log: DataLog,
): Promise<Series> {
  const source = { path: rows.table.file };
  const reading = { source, layout, isLater: true, context: { targets: [] }, log };
  return (await assemble(rows, reading)).series;
}

function resolveLabels(
  path: SourceOptions["path"] | undefined,
  { resolvePath = (written) => written }: SeriesContext,
): SourceOptions["path"] | undefined {
  const key = ["sequence", "labels", "path"];
  return typeof path === "string"
    ? resolvePath(path, key)
    : path?.map((item, index) => resolvePath(item, [...key, index]));
}

async function read(reading: Reading): Promise<ReadSeries> {
  const rows = await READERS[reading.layout.layout](reading);
  const { series, layout } = await assemble(rows, reading);
  if (series.keys.length === 0 && reading.context.part === undefined) {
    throw new UserError({
      code: "no-rows",
      at: { file: rows.table.file },
      message: "it holds no series",
      hint: reading.log.explainFirstRejected() ?? "Give at least one row of values.",
    });
  }
  return { series, layout };
}

async function assemble(rows: StepRows, reading: Reading): Promise<ReadSeries> {
  const { layout, context, log } = reading;
  let clock: ClockReading = { clock: "number" };
  if (rows.orderBy !== undefined) {
    clock = layout.clock
      ? { clock: layout.clock, clockField: layout.clockField }
      : settleClock(rows.table, rows.orderBy, context.schema, log);
  }
  const assembled = assembleSeries(rows, { ...clock, allowsRepeats: layout.allowsRepeats }, log);
  const { on } = layout.labels;
  const joined = on === undefined ? assembled : await joinLabelTable(assembled, on, reading);
  const series = sortColumns(joined, reading);
  return { series, layout: { ...layout, ...rows.learned, ...clock } };
}

/** Leaves among the steps only what changes from step to step. */
function sortColumns(series: Series, { layout, context, log }: Reading): Series {
  const isAmongSteps = (name: string): boolean => !series.statics.names.includes(name);
  const statics = (layout.static ?? []).filter(isAmongSteps);
  const labels = context.targets.filter(isAmongSteps);
  const unasked = layout.targets.filter((name) => !context.targets.includes(name));
  const steps = withoutColumns(series.steps, unasked);
  requireColumns(steps, [...statics, ...labels]);
  const lifted = { statics, labels: hasLabelsPerStep(layout) ? [] : labels };
  return liftColumns({ ...series, steps }, lifted, log);
}
