import { printConfig } from "../../config/print.js";
import { describeValue } from "../../runs/describe.js";
import type { RunResult } from "../../workflows/runs.js";
import { formatNumber } from "../format.js";
import { type Report, type Section, type Series, text, toned } from "../report.js";
import { configSection } from "./parts.js";
import { figuresOf, runFacts } from "./run-parts.js";

const MOST_TRIALS = 20;

export function view(result: RunResult): Report {
  const { run, config } = result;
  const facts = runFacts(run).filter(([, value]) => value !== "");
  return [
    { title: `Run ${run.id}: ${run.name}`, blocks: [{ kind: "facts", facts }] },
    ...problemSections(result),
    ...(run.progress?.unit === "steps" ? playSections(result) : lossSections(result)),
    ...figureSections(result),
    ...layerSections(result),
    ...trialSections(result),
    ...(config === null ? [] : [configSection(printConfig(config))]),
  ];
}

function problemSections({ run: { error, warnings = [] } }: RunResult): Section[] {
  const lines = [
    ...(error === undefined ? [] : [toned("bad", error.message), error.hint]),
    ...warnings.map((message) => toned("warning", message)),
  ];
  return lines.length === 0 ? [] : [{ title: "Problems", blocks: [text(...lines)] }];
}

function lossSections({ series }: RunResult): Section[] {
  const curves: Series[] = [
    { name: "training", tone: "primary", values: byEpoch(series["loss/training"]) },
    { name: "validation", tone: "secondary", values: byEpoch(series["loss/validation"]) },
  ];
  const drawn = curves.filter(({ values }) => values.length > 0);
  return drawn.length === 0 ? [] : [{ title: "Loss", blocks: [{ kind: "curve", series: drawn }] }];
}

/** Each curve has a value for each check of the policy. */
function playSections({ series }: RunResult): Section[] {
  const checks = series["return/check"] ?? [];
  const curve = (name: string, tone: Series["tone"], key: string): Series[] => {
    const byStep = new Map(series[key]?.map(({ step, value }) => [step, value]));
    const values = checks.map(({ step }) => byStep.get(step) ?? Number.NaN);
    return values.some(Number.isFinite) ? [{ name, tone, values }] : [];
  };
  const charts = {
    "Mean return": [
      ...curve("training", "primary", "return/training"),
      ...curve("greedy", "secondary", "return/check"),
    ],
    Epsilon: curve("epsilon", "primary", "epsilon"),
    Loss: curve("training", "primary", "loss/training"),
  };
  return Object.entries(charts)
    .filter(([, drawn]) => drawn.length > 0)
    .map(([title, drawn]) => ({
      title,
      blocks: [{ kind: "curve", series: drawn, unit: "check" }],
    }));
}

/** An epoch that a long run's record passes over takes the next one's value. */
function byEpoch(points: RunResult["series"][string] = []): number[] {
  const values: number[] = [];
  for (const { epoch, value } of points) {
    while (values.length < epoch) {
      values.push(value);
    }
  }
  return values;
}

function figureSections({ run }: RunResult): Section[] {
  const facts = [...figuresOf(run)].map(([name, value]) => [name, formatNumber(value)] as const);
  return facts.length === 0 ? [] : [{ title: "Results", blocks: [{ kind: "facts", facts }] }];
}

function layerSections({ network, histograms, series }: RunResult): Section[] {
  const rows = network
    .filter(({ inputs }) => inputs.length > 0)
    .map(({ name, type }) => {
      const own = histograms.filter(({ layer }) => layer === name);
      const outputs = own.find(({ of }) => of === "activations");
      const ratio = own.map((each) => series[`updateRatio/${each.name}`]?.at(-1)).find(Boolean);
      const figures = [outputs?.mean, outputs?.deviation, outputs?.zeros, ratio?.value];
      return [name, type, ...figures.map((each) => (each === undefined ? "" : formatNumber(each)))];
    });
  const figures = ["output mean", "deviation", "share of zeros", "update ratio"];
  const columns = [
    { title: "layer" },
    { title: "type" },
    ...figures.map((title) => ({ title, numeric: true })),
  ];
  const title = "Layers at the last reading";
  return histograms.length === 0 ? [] : [{ title, blocks: [{ kind: "table", columns, rows }] }];
}

function trialSections({ run, trials }: RunResult): Section[] {
  const keys = [...new Set(trials.flatMap(({ values }) => Object.keys(values)))];
  const columns = [
    { title: "trial", numeric: true },
    { title: "status" },
    { title: run.objective?.metric ?? "score", numeric: true },
    ...keys.map((title) => ({ title })),
  ];
  const rows = trials
    .slice(0, MOST_TRIALS)
    .map(({ number, status, score, values }) => [
      String(number),
      status,
      formatNumber(score),
      ...keys.map((key) => (key in values ? describeValue(values[key]) : "")),
    ]);
  const title = trials.length > rows.length ? `The best ${rows.length} trials` : "Trials";
  return trials.length === 0 ? [] : [{ title, blocks: [{ kind: "table", columns, rows }] }];
}
