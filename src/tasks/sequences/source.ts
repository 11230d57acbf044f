// Reading a config's training and test series.

import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { DataLog } from "../../data/log.js";
import {
  readLaterSeries,
  readSeries,
  type SequenceOptions,
  type Series,
  type StoredLayout,
} from "../../data/sequences/index.js";
import type { SourceOptions } from "../../data/source.js";
import type { ResolvePath } from "../../data/source-files.js";
import { ConfigError, type ConfigPath } from "../../support/errors.js";
import type { PlanContext } from "../plan.js";
import { readsLabelSource } from "./labels.js";
import type { SeriesOptions } from "./options.js";
import { headerOf, type OrderedSeries, ordered, stepTable } from "./tables.js";

/** Series for a model's `fitted` layout are read as any later source is. */
export async function readTrainingSeries(
  { data, schema }: SeriesOptions,
  { targets, fitted }: { targets: readonly string[]; fitted: StoredLayout | undefined },
  context: PlanContext,
  log: DataLog,
): Promise<{ series: OrderedSeries; layout: StoredLayout }> {
  const { stdin, signal } = context;
  const resolvePath: ResolvePath = (_, key) => context.filePath(["data", ...key]);
  const reading = { targets, schema, resolvePath, stdin, signal };
  if (fitted === undefined) {
    const { series, layout } = await readSeries(data, data.sequence, reading, log);
    return { series: ordered(series, layout), layout };
  }
  refuseOtherReading(data.sequence, context);
  const labelsPath = resolve(data.sequence.labels?.path, ["sequence", "labels", "path"], context);
  const series = await readLaterSeries(data, fitted, { ...reading, labelsPath }, log);
  return { series: ordered(series, fitted), layout: fitted };
}

export async function readTestSeries(
  { data, schema }: SeriesOptions,
  layout: StoredLayout,
  context: PlanContext,
  log: DataLog,
): Promise<Series | undefined> {
  const { test, sequence } = data;
  if (test === undefined) {
    return undefined;
  }
  if (test.labels !== undefined && !readsLabelSource(layout, layout.targets)) {
    throw new ConfigError({
      code: "dead-key",
      path: ["data", "test", "labels"],
      message: "data.test.labels has no effect, because these series bring their own labels",
      hint: "Remove it.",
    });
  }
  const { stdin, signal } = context;
  // One table of labels may serve both sources.
  const shared = sequence.labels?.on === undefined ? undefined : sequence.labels.path;
  const labelsPath =
    resolve(test.labels, ["test", "labels"], context) ??
    resolve(shared, ["sequence", "labels", "path"], context);
  const resolvePath: ResolvePath = (_, key) => context.filePath(["data", "test", ...key]);
  const reading = { targets: layout.targets, schema, labelsPath, resolvePath, stdin, signal };
  return readLaterSeries(test, layout, reading, log);
}

function resolve(
  path: SourceOptions["path"] | undefined,
  key: ConfigPath,
  context: PlanContext,
): SourceOptions["path"] | undefined {
  return typeof path === "string"
    ? context.filePath(["data", ...key])
    : path?.map((_, index) => context.filePath(["data", ...key, index]));
}

/** `data.sequence` as the zip holds it. */
export function withoutPaths({ labels, ...options }: SequenceOptions): SequenceOptions {
  const { path: _path, ...rest } = labels ?? {};
  return Object.keys(rest).length > 0 ? { ...options, labels: rest } : options;
}

function refuseOtherReading(given: SequenceOptions, { base }: PlanContext): void {
  const { sequence = {} } = (base?.config.data ?? {}) as { sequence?: Record<string, unknown> };
  const written = Object.entries(JSON.parse(JSON.stringify(withoutPaths(given))));
  const [key] = written.find(([name, value]) => !isDeepStrictEqual(value, sequence[name])) ?? [];
  if (key !== undefined) {
    throw new ConfigError({
      code: "settled-by-model",
      path: ["data", "sequence", key],
      message: `the model has settled data.sequence.${key} otherwise`,
      hint: "Remove the key to keep what the model was fitted with, or train without --from.",
    });
  }
}

/** Of the cells, since a series' key and label may come from the names of files. */
export function fingerprintOf(series: OrderedSeries): string {
  const { names } = headerOf(series);
  const hash = createHash("sha256");
  for (const name of names) {
    hash.update(JSON.stringify([name, stepTable(series, [name]).cells]));
  }
  return hash.digest("hex");
}
