// Shared with the dashboard's page, so it may import nothing but types.

import type { RunSummary } from "./format.js";

const HEADLINE_METRICS = ["accuracy", "rmse", "perplexity", "auc", "map50", "meanReturn"];

/** The one figure by which a list shows how a run did. */
export function headline(run: RunSummary): { name: string; value: number } | undefined {
  const { objective, metrics = {}, losses = {} } = run;
  const figures = { ...metrics, ...losses };
  const preferred = [...(objective ? [objective.metric] : []), ...HEADLINE_METRICS];
  const names = [...preferred, ...Object.keys(metrics), "trainingReturn", "validationLoss", "loss"];
  for (const name of names) {
    const value = figures[name];
    if (typeof value === "number") {
      return { name, value };
    }
  }
  return undefined;
}

export function secondsOf({ startedAt, updatedAt }: RunSummary): number {
  return (Date.parse(updatedAt) - Date.parse(startedAt)) / 1000;
}

/** Such as `12/100 epochs`. */
export function describeProgress({ progress }: RunSummary): string {
  if (progress === undefined) {
    return "";
  }
  const { done, of, unit } = progress;
  return `${of === undefined ? done : `${done}/${of}`} ${unit}`;
}

/** In local time, to the minute. */
export function describeTime(iso: string): string {
  const time = new Date(iso);
  const shifted = new Date(time.getTime() - time.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace("T", " ");
}

export function describeValue(value: unknown): string {
  if (typeof value === "number") {
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  }
  return typeof value === "string" ? value : JSON.stringify(value ?? null);
}

export interface ConfigDifference {
  /** As `--set` takes it. */
  readonly key: string;
  /** One for each config, and null where it lacks the key. */
  readonly values: readonly unknown[];
}

/** The innermost keys on which the configs do not all agree. */
export function configDifferences(configs: readonly unknown[]): ConfigDifference[] {
  const tables = configs.map((config) => new Map(leavesOf(config ?? {}, "")));
  const keys = new Set(tables.flatMap((table) => [...table.keys()]));
  keys.delete("");
  return [...keys]
    .map((key) => ({ key, values: tables.map((table) => table.get(key) ?? null) }))
    .filter(({ values }) => new Set(values.map((value) => JSON.stringify(value))).size > 1);
}

/** A list of plain values counts as one value. */
export function leavesOf(value: unknown, key: string): [string, unknown][] {
  const isContainer = (item: unknown): item is object => typeof item === "object" && item !== null;
  if (Array.isArray(value)) {
    return value.some(isContainer)
      ? value.flatMap((item, index) => leavesOf(item, `${key}[${index}]`))
      : [[key, value]];
  }
  if (!isContainer(value) || Object.keys(value).length === 0) {
    return [[key, value]];
  }
  const prefix = key === "" ? "" : `${key}.`;
  return Object.entries(value).flatMap(([name, item]) => leavesOf(item, prefix + name));
}
