import { basename } from "node:path";
import type { Gallery } from "../../tasks/gallery.js";
import type { Evaluation } from "../../tasks/task.js";
import { type Content, html } from "../markup.js";
import { countOf, formatCount, formatNumber, scoredNoun } from "../numbers.js";
import { type Fact, facts, page, section, table } from "../page.js";
import { classSection, confusionSection } from "./classes.js";
import { curveSection } from "./curves.js";
import { forecastSection, stepSection } from "./forecasts.js";
import type { EvaluationReport } from "./forms.js";
import { mistakeSection, reconstructionSection } from "./gallery.js";
import { scoreSection } from "./scores.js";

/** In the page's order. Each gives null for an evaluation that lacks what it shows. */
const SECTIONS: readonly ((evaluation: Evaluation) => Content)[] = [
  metricSection,
  stepSection,
  scoreSection,
  classSection,
  confusionSection,
];

/** A baseline's metric shares the tile of the model's. */
const BASELINES = new Map([
  ["rmse", "baselineRmse"],
  ["mae", "baselineMae"],
]);

export async function evaluationPage(report: EvaluationReport): Promise<string> {
  const { model, data, result, gallery } = report;
  const source = data === "-" ? "standard input" : basename(data);
  const skipped = result.rejected === 0 ? "" : `, ${formatCount(result.rejected)} left out`;
  const kind = `Evaluation · ${result.task} · ${countOf(result.rows, scoredNoun(result))}${skipped}`;
  return page({ kind, subject: `${basename(model)} on ${source}` }, [
    requirementSection(result),
    sectionsOf(result, gallery.curves),
    forecastSection(gallery),
    await mistakeSection(gallery),
    await reconstructionSection(gallery, result),
    warningSection(result),
  ]);
}

function sectionsOf(evaluation: Evaluation, curves: Gallery["curves"] = []): Content {
  if (evaluation.targets === undefined) {
    return [SECTIONS.map((draw) => draw(evaluation)), curveSection(curves[0])];
  }
  return evaluation.targets.map((part, index) => [
    html`<h2 class="part">Target: ${part.name}</h2>`,
    sectionsOf(part, curves.slice(index)),
  ]);
}

function metricSection(evaluation: Evaluation): Content {
  const { metrics } = evaluation;
  const own = Object.entries(metrics).filter(([name]) => ![...BASELINES.values()].includes(name));
  const tiles = own.map(([name, value]): Fact => {
    const baseline = metrics[BASELINES.get(name) ?? ""];
    const beside =
      baseline === undefined ? null : html`<small>baseline ${formatNumber(baseline)}</small>`;
    return [name, [formatNumber(value), beside]];
  });
  const body = html`<div class="metrics">${facts("tiles", tiles)}</div>`;
  return section("Metrics", metricNote(evaluation), body);
}

function metricNote({ classes, positiveClass, perStep }: Evaluation): Content {
  if (perStep !== undefined) {
    return "The baseline repeats the last value. skill is 1 − rmse ÷ baselineRmse.";
  }
  if (classes === null) {
    return null;
  }
  const meaning =
    positiveClass === null ? "are macro averages" : `describe the class "${positiveClass}"`;
  return `precision, recall, f1, auc and auprc ${meaning}.`;
}

function requirementSection({ requirements }: EvaluationReport["result"]): Content {
  if (requirements.length === 0) {
    return null;
  }
  const columns = [
    { title: "requirement" },
    { title: "value", numeric: true },
    { title: "result" },
  ];
  const rows = requirements.map(({ expression, value, passed }) => [
    expression,
    String(value ?? "n/a"),
    passed ? "passed" : html`<strong class="alert">failed</strong>`,
  ]);
  return section("Requirements", null, table(columns, rows));
}

function warningSection({ warnings }: EvaluationReport["result"]): Content {
  if (warnings.length === 0) {
    return null;
  }
  const items = warnings.map(({ message }) => html`<li>${message}</li>`);
  return section("Warnings", null, html`<div class="panel"><ul>${items}</ul></div>`);
}
