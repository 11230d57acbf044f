// Fits the series steps on the training series, and repeats them on any others.

import { ConfigError, type ConfigPath, quote } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { suggestName } from "../../support/suggest.js";
import type { DataLog } from "../log.js";
import { type Field, isNumeric, type SchemaOptions } from "../schema/field.js";
import { parseTable, withoutBadRows } from "../schema/parse.js";
import { type Column, requireColumns } from "../table.js";
import { surveyField } from "./clock.js";
import { survivors } from "./select.js";
import { seriesSteps } from "./steps/index.js";
import type { SeriesStep, StepContext } from "./steps/step.js";
import { cellTable, fromTyped, rearrangeTyped, type TypedSeries, toTyped } from "./steps/typed.js";
import { SERIES_STEPS_VERSION, type StoredSeriesSteps } from "./stored-steps.js";
import type { Series } from "./types.js";

interface StepsRequest {
  readonly steps?: readonly Choice[] | undefined;
  readonly schema?: SchemaOptions | undefined;
  readonly targets: readonly string[];
}

function pathOf(index: number, name: string): ConfigPath {
  return ["data", "sequence", "steps", index, name];
}

/** Gives what a model keeps, and the training series after the steps. */
export function fitSeriesSteps(
  training: Series,
  { steps: choices = [], schema, targets }: StepsRequest,
  log: DataLog,
): { stored: StoredSeriesSteps; series: Series } {
  const steps: StoredSeriesSteps["steps"] = [];
  let series = toTyped(training);
  for (const [index, choice] of choices.entries()) {
    const { entry, options } = seriesSteps.resolve(choice);
    const path = pathOf(index, entry.name);
    const channels = [...series.columns.keys()].filter((name) => !targets.includes(name));
    const columns = [...(entry.columns?.(options, channels) ?? [])];
    requireChannels(columns, { channels, targets, path });
    const unread = columns.filter((name) => !(series.columns.get(name) instanceof Float64Array));
    const cells = cellTable(series, unread);
    const fields = unread.map((name) => {
      const field = surveyField(cells, name, schema, log);
      return entry.field?.(field, options) ?? field;
    });
    series = parseColumns(series, fields, log);
    const found = entry.find?.(series, options) ?? [];
    series = entry.apply(series, options, { columns, found, path, log });
    steps.push({ name: entry.name, options, columns, fields, found });
  }
  const numeric = [...series.columns].filter(([, column]) => column instanceof Float64Array);
  const added = series.statics.names.filter((name) => !training.statics.names.includes(name));
  const computed = [...numeric.map(([name]) => name), ...added];
  return {
    stored: { version: SERIES_STEPS_VERSION, targets: [...targets], computed, steps },
    series: steps.length === 0 ? training : fromTyped(series),
  };
}

type StepRunner = (series: TypedSeries, step: StoredStep, index: number) => TypedSeries;

interface StoredStep {
  readonly entry: SeriesStep;
  readonly options: unknown;
  readonly context: StepContext;
}

/** Learns nothing: each result depends on its own series alone. */
export function applySeriesSteps(
  given: Series,
  stored: StoredSeriesSteps,
  log: DataLog,
  run: StepRunner = (series, { entry, options, context }) => entry.apply(series, options, context),
): Series {
  let series = toTyped(given);
  for (const [index, { name, options: kept, columns, fields, found }] of stored.steps.entries()) {
    const { entry, options } = seriesSteps.resolve({ [name]: kept });
    requireColumns({ file: given.steps.file, names: [...series.columns.keys()] }, columns);
    const context = { columns, found, path: pathOf(index, name), log };
    series = run(parseColumns(series, fields, log), { entry, options, context }, index);
  }
  return stored.steps.length === 0 ? given : fromTyped(series);
}

/** The config's `schema` for what the steps give: what they have read is plain numbers by now. */
export function schemaAfterSteps(
  { steps, computed }: StoredSeriesSteps,
  schema: SchemaOptions = {},
): SchemaOptions {
  const read = steps.flatMap(({ fields }) => fields);
  const spent = new Set(read.filter(({ type }) => isNumeric(type)).map(({ name }) => name));
  return Object.fromEntries([
    ...computed.map((name) => [name, { type: "double", decimal: "." }]),
    ...Object.entries(schema).filter(([name]) => !spent.has(name)),
  ]);
}

function requireChannels(
  columns: readonly string[],
  known: { channels: readonly string[]; targets: readonly string[]; path: ConfigPath },
): void {
  const { channels, targets, path } = known;
  const absent = columns.find((name) => !channels.includes(name));
  if (absent === undefined) {
    return;
  }
  if (targets.includes(absent)) {
    throw new ConfigError({
      code: "target-in-transform",
      path,
      message: `this step names the target, ${quote(absent)}`,
      hint: "Take it out of this list. A target is never an input.",
    });
  }
  throw new ConfigError({
    code: "unknown-column",
    path,
    message: `the series have no channel named ${quote(absent)} at this step`,
    hint: suggestName(absent, channels),
  });
}

/** Numbers become numbers. Other columns stay cells, with null where the value is missing. */
function parseColumns(series: TypedSeries, fields: readonly Field[], log: DataLog): TypedSeries {
  const names = fields.map(({ name }) => name);
  const raw = cellTable(series, names);
  const { table, problems } = parseTable(raw, fields);
  const columns = new Map<string, Column>(series.columns);
  for (const [index, { name, type }] of fields.entries()) {
    const values = valueAt(table, name);
    const isAbsent = (row: number): boolean => values[row] === null || Number.isNaN(values[row]);
    const cells = raw.cells[index] ?? [];
    columns.set(
      name,
      isNumeric(type) ? values : cells.map((cell, row) => (isAbsent(row) ? null : cell.trim())),
    );
  }
  if (problems.size === 0) {
    return { ...series, columns };
  }
  withoutBadRows(raw, problems, log);
  const kept = survivors(series, (row) => !problems.has(row), log);
  return rearrangeTyped({ ...series, columns }, kept.owners, kept);
}
