import { counted, type DataLog } from "../../data/log.js";
import { sum } from "../../metrics/arithmetic.js";
import { ConfigError } from "../../support/errors.js";
import type { DataLoader, DataSplit, TargetRequest, TrainingData } from "../kinds/kind.js";
import type { Plan, PlanContext } from "../plan.js";
import { guardOverwritten, hasSteps } from "../table/prepare.js";
import { resolveConfig } from "../table/resolved-config.js";
import { readTrainingTable, type TrainingTable } from "../table/source.js";
import { defaultNetwork } from "./defaults.js";
import { type FittedSeries, fitSeries, refuseSingleSteps } from "./fit.js";
import { type WindowOptions, windowOptions } from "./options.js";
import { splitTime, within } from "./periods.js";
import { openPipeline, WINDOW_INPUT, type WindowPipeline } from "./pipeline.js";
import { frameOf } from "./scaling.js";
import { longEnough, type Series } from "./series.js";
import { rollingWindows, type Window } from "./windows.js";

type Part = "train" | "validation" | "test";

/** The truth of a split is [windows, horizon], scaled as the network is to give it. */
export interface WindowData extends TrainingData {
  readonly pipeline: WindowPipeline;
  readonly windows: Readonly<Record<Part, readonly Window[]>>;
}

export const windowLoader = {
  options: windowOptions,
  targetNames: ({ target }): string[] => [target],
  load,
} satisfies DataLoader<WindowOptions>;

async function load(
  options: WindowOptions,
  _asked: TargetRequest,
  context: PlanContext,
  log: DataLog,
): Promise<WindowData> {
  const base = context.base && (await openPipeline(context.base.pipeline, context.base.file));
  const table = await readTrainingTable(options, base?.table, context, log);
  const fitted = await (base === undefined
    ? fitSeries(table, options, context, log)
    : readForBase(base, table, options, context, log));
  const { pipeline, periods } = fitted;
  guardOverwritten(table.overwritten, pipeline.table, log);
  const { window, horizon } = pipeline.stored;
  const windowsIn = (part: Part): Window[] => {
    const found = rollingWindows(fitted.series, pipeline.stored, periods[part]);
    if (found.length === 0 && (part === "train" || periods.shares[part] > 0)) {
      throw noWindows(part, pipeline);
    }
    return found;
  };
  const windows = {
    train: windowsIn("train"),
    validation: windowsIn("validation"),
    test: windowsIn("test"),
  };
  const need = { least: window + horizon, purpose: "a window with its horizon" };
  const series = longEnough(fitted.series, need, (problem) => log.leaveOut(problem));
  return {
    pipeline,
    windows,
    train: splitOf(windows.train, pipeline),
    validation: splitOf(windows.validation, pipeline),
    test: splitOf(windows.test, pipeline),
    sourceRows: {
      train: countSteps(within(series, periods.train)),
      validation: countSteps(within(series, periods.validation)),
      test: countSteps(within(series, periods.test)),
    },
    changes: hasSteps(options.data) ? table.changes : undefined,
    fingerprint: table.fingerprint,
    stages: [...table.stages, ...pipeline.table.stages],
    targetReason: "",
    isOnDisk: false,
    networkInputs: { [WINDOW_INPUT]: { shape: [window, pipeline.outline.features.length] } },
    defaultNetwork: () => defaultNetwork(windows.train.length),
    resolveConfig: () => resolvedConfig(options, fitted),
  };
}

async function readForBase(
  pipeline: WindowPipeline,
  { store }: TrainingTable,
  options: WindowOptions,
  context: PlanContext,
  log: DataLog,
): Promise<FittedSeries> {
  const { by, orderBy } = pipeline.stored;
  const given = { by, orderBy, ...options.data.sequence };
  if (JSON.stringify([[given.by].flat(), given.orderBy]) !== JSON.stringify([by, orderBy])) {
    throw new ConfigError({
      code: "settled-by-model",
      path: ["data", "sequence"],
      message: "the model has settled which columns form the series",
      hint: "Remove data.sequence, or train without --from.",
    });
  }
  const series = await pipeline.gather(store.batches(), log);
  refuseSingleSteps(series, store.file, log);
  return { pipeline, series, periods: splitTime(series, options, context) };
}

function countSteps(all: readonly Series[]): number {
  return sum(all.map(({ steps }) => steps.length));
}

function splitOf(windows: readonly Window[], pipeline: WindowPipeline): DataSplit {
  const { horizon, scaling } = pipeline.stored;
  const truth = new Float64Array(windows.length * horizon);
  for (const [index, window] of windows.entries()) {
    const { level, spread } = frameOf(pipeline.pastOf(window), scaling);
    const future = window.series.steps.slice(window.end, window.end + horizon);
    const scaled = future.map(({ value }) => (value - level) / spread);
    truth.set(scaled, index * horizon);
  }
  return { ...pipeline.examples(windows), truth: new Map([[pipeline.target, truth]]) };
}

function noWindows(part: Part, { stored: { window, horizon } }: WindowPipeline): ConfigError {
  const need = `${counted(horizon, "step")} to forecast after a window of ${window}`;
  return new ConfigError({
    code: "no-windows",
    path: part === "train" ? ["window"] : ["data", "split", part],
    message: `no series has ${need} in the ${part === "train" ? "training" : part} period`,
    hint: `Shorten the window or the horizon, or hold ${part === "train" ? "fewer" : "more"} rows out.`,
  });
}

function resolvedConfig(
  options: WindowOptions,
  { pipeline, periods }: FittedSeries,
): Pick<Plan, "config" | "storedConfig"> {
  const { by, orderBy, window, horizon, calendar, scaling } = pipeline.stored;
  const { table } = pipeline;
  const ofTable = { pipeline: table, schema: table.toJSON().schema, split: periods.shares };
  const own = { window, horizon, calendar, relative: scaling.relative };
  const { config, storedConfig } = resolveConfig(options, ofTable, own);
  const sequence = { ...(by.length > 0 && { by }), ...(orderBy !== undefined && { orderBy }) };
  const complete = ({ normalizer, ...keys }: Plan["config"]): Plan["config"] => ({
    ...keys,
    data: { ...(keys.data as object), sequence },
    ...(table.features.length > 0 && { normalizer }),
  });
  return { config: complete(config), storedConfig: complete(storedConfig) };
}
