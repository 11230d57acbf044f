import type { Findings } from "../../metrics/findings.js";
import type { Evaluation } from "../../tasks/model.js";
import { type Content, html } from "../markup.js";
import { formatNumber } from "../numbers.js";
import { type Fact, facts, section } from "../page.js";
import { numericColumns, type Phrase, type Sheet, user } from "../sheet.js";
import { phraseHtml } from "../sheet-html.js";
import { bootstrapNote, formatInterval, intervalsOfTarget } from "./intervals.js";

/** A whole evaluation, or that of one target among several. */
export type Part = Evaluation & Pick<Findings, "intervals" | "bootstrap"> & { name?: string };

/** A forecast's baseline shares the tile of the model's metric. */
const BASELINES = new Map([
  ["rmse", "baselineRmse"],
  ["mae", "baselineMae"],
]);

export function partsOf(whole: Part): Part[] {
  const parts = whole.targets?.map((part) => {
    const intervals = intervalsOfTarget(part.name, whole.intervals);
    return { ...part, intervals, bootstrap: whole.bootstrap };
  });
  return parts ?? [whole];
}

export function metricSheet(part: Part): Sheet {
  const { metrics, intervals = {}, bootstrap } = part;
  const rows = Object.entries(metrics).map(([name, value]) => {
    const interval = intervals[name];
    const range = interval ? formatInterval(interval) : "";
    return [user(name), formatNumber(value), ...(bootstrap ? [range] : [])];
  });
  const figures = numericColumns("value", ...(bootstrap ? ["interval"] : []));
  return { title: "Metrics", note: noteOf(part), columns: [{ title: "metric" }, ...figures], rows };
}

export function metricSection(part: Part): Content {
  const { metrics, intervals = {} } = part;
  const own = Object.entries(metrics).filter(([name]) => ![...BASELINES.values()].includes(name));
  const tiles = own.map(([name, value]): Fact => {
    const [interval, baseline] = [intervals[name], metrics[BASELINES.get(name) ?? ""]];
    const asides = [
      ...(interval ? [formatInterval(interval)] : []),
      ...(baseline === undefined ? [] : [`baseline ${formatNumber(baseline)}`]),
    ];
    return [name, [formatNumber(value), asides.map((aside) => html`<small>${aside}</small>`)]];
  });
  const note = noteOf(part);
  const body = html`<div class="metrics">${facts("tiles", tiles)}</div>`;
  return section("Metrics", note === undefined ? null : phraseHtml(note), body);
}

function noteOf(part: Part): Phrase | undefined {
  const meaning = meaningOf(part);
  const method = part.bootstrap && bootstrapNote(part.bootstrap);
  return meaning && method ? [meaning, " ", method] : (meaning ?? method);
}

function meaningOf({ classes, positiveClass, perStep, metrics }: Evaluation): Phrase | undefined {
  if (perStep !== undefined) {
    return "The baseline repeats the last value. skill is 1 − rmse ÷ baselineRmse.";
  }
  if (classes === null) {
    return undefined;
  }
  const meaning =
    positiveClass === null ? "are macro averages" : ["describe the class ", user(positiveClass)];
  const names =
    "auc" in metrics ? "precision, recall, f1, auc and auprc" : "precision, recall and f1";
  return [names, " ", meaning, "."];
}
