// Holds out whole series, and takes each part through the series steps.

import { DataLog } from "../../data/log.js";
import {
  applySeriesSteps,
  fitSeriesSteps,
  type Series,
  type StoredSeriesSteps,
  selectSeries,
} from "../../data/sequences/index.js";
import { rearrange, survivors } from "../../data/sequences/select.js";
import { type Split, splitRows } from "../../data/splits/index.js";
import type { SplitRequest } from "../../data/splits/request.js";
import { originOf } from "../../data/table.js";
import type { TrainingRows } from "../../data/training-rows.js";
import { ConfigError, quote } from "../../support/errors.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { defaultValidationShare } from "../kinds/defaults.js";
import type { PlanContext } from "../plan.js";
import { refuseIdleKeys } from "../table/split.js";
import type { SeriesOptions } from "./options.js";
import type { OrderedSeries } from "./tables.js";

type SplitOptions = SeriesOptions["data"]["split"];

/** With both shares filled in. */
type ResolvedSplit = SplitOptions & { readonly test: number; readonly validation: number };

export interface SeriesParts {
  readonly train: Series;
  readonly validation: Series;
  readonly test: Series;
  readonly steps: StoredSeriesSteps;
  readonly split: ResolvedSplit;
}

interface Splitting {
  readonly options: SeriesOptions;
  /** A row for each series. */
  readonly settled: TrainingRows;
  readonly targets: readonly string[];
  /** The steps of the model to go on from. */
  readonly fitted: StoredSeriesSteps | undefined;
  readonly context: PlanContext;
  readonly log: DataLog;
}

/** The windows of one series stay together, unless the split goes by the steps' own time. */
export function splitSeries(series: OrderedSeries, splitting: Splitting): SeriesParts {
  const { options, settled, context, log } = splitting;
  if (options.data.split.time === series.orderColumn) {
    return splitWindows(series, splitting);
  }
  const split = resolveSplit(series, splitting);
  const times = split.byKey ? keyRanks(series.keys) : settled.times;
  const strata = split.stratify === false ? undefined : settled.strata;
  const parts = cut(series, split, context, { strata, groups: settled.groups, times });
  reportUnplaced(series, parts, log);
  const { stored, series: train } = fitSteps(selectSeries(series, parts.train), splitting, log);
  const held = (indices: Int32Array): Series =>
    indices.length === 0
      ? selectSeries(train, [])
      : applySeriesSteps(selectSeries(series, indices), stored, log);
  return {
    train,
    validation: held(parts.validation),
    test: held(parts.test),
    steps: stored,
    split,
  };
}

/** A trial run finds where training ends, so that the steps learn from nothing later. */
function splitWindows(series: Series, splitting: Splitting): SeriesParts {
  const { settled, context, log } = splitting;
  const quiet = new DataLog({ onBadRow: "skip" });
  const trial = fitSteps(series, splitting, quiet).series;
  const split = resolveSplit(trial, splitting);
  const sources = new Map(series.keys.map((key, index) => [key, index]));
  const cutWindows = (windows: Series): Split => {
    const { groups: ofSources } = settled;
    const groups =
      ofSources &&
      Int32Array.from(windows.parents, (key) => itemAt(ofSources, valueAt(sources, key)));
    return cut(windows, split, context, { groups, times: endTimes(windows) });
  };
  const trained = endTimes(selectSeries(trial, cutWindows(trial).train));
  const end = trained.reduce((latest, time) => Math.max(latest, time));
  const early = survivors(series, (row) => itemAt(series.times, row) <= end, quiet);
  const { stored } = fitSteps(rearrange(series, early.owners, early), splitting, quiet);

  const windows = applySeriesSteps(series, stored, log);
  const parts = cutWindows(windows);
  reportUnplaced(windows, parts, log);
  const train = selectSeries(windows, parts.train);
  const validation = selectSeries(windows, parts.validation);
  const test = selectSeries(windows, parts.test);
  return {
    train,
    validation: withoutSeenLabels(validation, [train], splitting.targets),
    test: withoutSeenLabels(test, [train, validation], splitting.targets),
    steps: stored,
    split,
  };
}

/** Windows overlap, and a step whose label an earlier part has seen would flatter the model. */
function withoutSeenLabels(
  part: Series,
  earlier: readonly Series[],
  targets: readonly string[],
): Series {
  const seenUntil = new Map<string, number>();
  for (const seen of earlier) {
    for (const [index, time] of endTimes(seen).entries()) {
      const parent = itemAt(seen.parents, index);
      seenUntil.set(parent, Math.max(time, seenUntil.get(parent) ?? time));
    }
  }
  const isSeen = part.parents.flatMap((parent, index) => {
    const until = seenUntil.get(parent) ?? Number.NEGATIVE_INFINITY;
    const times = part.times.subarray(part.offsets[index], part.offsets[index + 1]);
    return Array.from(times, (time) => time <= until);
  });
  const cells = part.steps.cells.map((column, index) =>
    targets.includes(itemAt(part.steps.names, index))
      ? column.map((cell, row) => (isSeen[row] ? "" : cell))
      : column,
  );
  return { ...part, steps: { ...part.steps, cells } };
}

function fitSteps(
  series: Series,
  { options: { data, schema }, targets, fitted }: Splitting,
  log: DataLog,
): ReturnType<typeof fitSeriesSteps> {
  return fitted === undefined
    ? fitSeriesSteps(series, { steps: data.sequence.steps, schema, targets }, log)
    : { stored: fitted, series: applySeriesSteps(series, fitted, log) };
}

function resolveSplit({ keys }: Series, { options, settled, context }: Splitting): ResolvedSplit {
  const given = options.data.split;
  const validation = given.validation ?? defaultValidationShare(options, keys.length, context);
  const split = { ...given, test: given.test ?? 0, validation };
  refuseIdleByKey(split, context);
  refuseIdleKeys(settled, split, context);
  return split;
}

function refuseIdleByKey(split: ResolvedSplit, { hasFolds }: PlanContext): void {
  const rival = (["stratify", "group", "time"] as const).find((key) => split[key] !== undefined);
  const holdsNothing = split.test === 0 && split.validation === 0 && !hasFolds;
  if (split.byKey && (holdsNothing || rival !== undefined)) {
    throw new ConfigError({
      code: "dead-key",
      path: ["data", "split", rival ?? "byKey"],
      message: rival
        ? `data.split.${rival} has no effect, because the split goes by key`
        : "data.split.byKey has no effect, because no series are held out",
      hint: rival ? "Remove one of the two." : "Set data.split.test or data.split.validation.",
    });
  }
}

function cut(
  { keys }: Series,
  { test, validation }: ResolvedSplit,
  { seed, scoreOn }: PlanContext,
  by: Pick<SplitRequest, "strata" | "groups" | "times">,
): Split {
  if (keys.length < 2 && test + validation > 0) {
    throw new ConfigError({
      code: "too-few-rows",
      path: ["data", "split"],
      message: `cannot hold out any of ${keys.length} series and keep one to train on`,
      hint: "Name the key column in data.sequence.by, or cut the series with slidingWindow and set data.split.time to its order column.",
    });
  }
  return splitRows({ rowCount: keys.length, test, validation, seed, scoreOn, ...by });
}

function endTimes({ offsets, times }: Series): Float64Array {
  return Float64Array.from(offsets.subarray(1), (end) => itemAt(times, end - 1));
}

function keyRanks(keys: readonly string[]): Float64Array {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const order = range(keys.length).sort((a, b) => compare(itemAt(keys, a), itemAt(keys, b)));
  const ranks = new Float64Array(keys.length);
  for (const [rank, index] of order.entries()) {
    ranks[index] = rank;
  }
  return ranks;
}

function reportUnplaced({ keys, identity }: Series, { unplaced }: Split, log: DataLog): void {
  for (const index of unplaced) {
    log.leaveOut({
      code: "fits-no-split",
      at: originOf(identity, index),
      message: `the group and the time of series ${quote(itemAt(keys, index))} fall on different sides of the split`,
      hint: "Split by the group alone or by the time alone to use every series.",
    });
  }
}
