import { formatCount, formatNumber } from "../reports/numbers.js";
import {
  configDifferences,
  describeProgress,
  describeTime,
  describeValue,
  leavesOf,
  secondsOf,
} from "../runs/describe.js";
import type { RunSummary } from "../runs/format.js";
import { formatDuration } from "../ui/format.js";
import { hueClass } from "./colours.js";
import { badge, element, table } from "./dom.js";
import type { LoadedRun } from "./store.js";

export function drawOverview(run: RunSummary): HTMLElement[] {
  const { parameters, rows, error, warnings = [] } = run;
  const about = [
    `Run ${run.id}`,
    describeTime(run.startedAt),
    run.task,
    run.source,
    rows && `${formatCount(rows.train)} training rows`,
    parameters && `${formatCount(parameters)} parameters`,
  ];
  const notices = [
    ...(error === undefined ? [] : [notice("bad", `${error.message}\n${error.hint}`)]),
    ...(warnings.length === 0 ? [] : [notice("warning", warnings.join("\n"))]),
  ];
  return [
    element("h1", {}, run.name, " ", badge(run.status)),
    element("p", { class: "muted" }, about.filter(Boolean).join(" · ")),
    ...notices,
    element("dl", { class: "tiles" }, ...tilesOf(run)),
  ];
}

function notice(tone: string, message: string): HTMLElement {
  return element("p", { class: `panel notice ${tone}` }, message);
}

function tilesOf(run: RunSummary): HTMLElement[] {
  const tile = (name: string, value: string): HTMLElement =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value));
  const [unit, done] = progressTile(run);
  const metrics = Object.entries(run.metrics ?? {}).map(([name, value]) =>
    tile(run.split === undefined ? name : `${run.split} ${name}`, formatNumber(value)),
  );
  return [
    ...(done === "" ? [] : [tile(unit, done)]),
    tile("time", formatDuration(secondsOf(run))),
    ...Object.entries(run.losses ?? {}).map(([name, value]) => tile(name, formatNumber(value))),
    ...metrics,
  ];
}

/** Two counts of steps would not fit side by side. */
function progressTile(run: RunSummary): [name: string, value: string] {
  const { progress } = run;
  if (progress?.unit === "steps" && progress.of !== undefined) {
    return [`steps of ${formatCount(progress.of)}`, formatCount(progress.done)];
  }
  const [done = "", unit = ""] = describeProgress(run).split(" ");
  return [unit, done];
}

export function drawComparison(runs: readonly LoadedRun[]): HTMLElement[] {
  const summaries = runs.map(({ summary }) => summary);
  const figures = summaries.map(({ metrics, losses }) => ({ ...losses, ...metrics }));
  const names = [...new Set(figures.flatMap((own) => Object.keys(own)))];
  const rows = summaries.map((run, index) => [
    runLabel(run, index),
    badge(run.status),
    describeProgress(run),
    formatDuration(secondsOf(run)),
    ...names.map((name) => {
      const value = figures[index]?.[name];
      return value === undefined ? "" : formatNumber(value);
    }),
  ]);
  const data = new Set(summaries.flatMap(({ dataFingerprint }) => dataFingerprint ?? []));
  const caveat = "These runs read different data, so their metrics may not be comparable.";
  return [
    element("h1", {}, `${runs.length} runs compared`),
    ...(data.size > 1 ? [notice("warning", caveat)] : []),
    table(["run", "status", "progress", "time", ...names], rows),
  ];
}

function runLabel({ id, name }: RunSummary, index: number): HTMLElement {
  return element("span", { class: `keyed ${hueClass(index)}`, title: name }, `${id} ${name}`);
}

export function drawConfig(runs: readonly LoadedRun[]): HTMLElement[] {
  const configs = runs.map(({ history }) => history.config);
  if (configs.every((config) => config === null)) {
    return [];
  }
  if (runs.length === 1) {
    const rows = leavesOf(configs[0], "").map(([key, value]) => [key, describeValue(value)]);
    const summary = element("summary", {}, element("h2", {}, "Config"));
    return [element("details", {}, summary, table(["key", "value"], rows))];
  }
  const rows = configDifferences(configs).map(({ key, values }) => [
    key,
    ...values.map((value) => (value === null ? "–" : describeValue(value))),
  ]);
  const header = ["key", ...runs.map(({ summary }, index) => runLabel(summary, index))];
  return [
    element("h2", {}, "Config differences"),
    rows.length > 0 ? table(header, rows) : element("p", {}, "The configs are equal."),
  ];
}
