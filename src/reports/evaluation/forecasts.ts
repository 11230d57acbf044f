import type { Point } from "../../metrics/curves.js";
import type { StepScores } from "../../metrics/forecast.js";
import { STEP_METRICS } from "../../metrics/names.js";
import { itemAt, range } from "../../support/lists.js";
import type { ForecastTrace, ForecastTraces, Gallery } from "../../tasks/gallery.js";
import type { Evaluation } from "../../tasks/model.js";
import { roundScale, type Scale } from "../axis.js";
import { type Content, html } from "../markup.js";
import { countOf, formatCount, formatNumber } from "../numbers.js";
import { section, table } from "../page.js";
import { type Line, lineChart } from "../plots.js";
import type { Sheet } from "../sheet.js";

const MOST_TICKS = 5;

const STEP_COLUMNS = ["steps ahead", ...STEP_METRICS].map((title) => ({ title, numeric: true }));

/** For a horizon of several steps. */
export function stepSheets({ perStep = [] }: Evaluation): Sheet[] {
  const sheet = { title: "By step ahead", columns: STEP_COLUMNS, rows: stepRows(perStep) };
  return perStep.length < 2 ? [] : [sheet];
}

export function stepSection({ perStep = [] }: Evaluation): Content {
  if (perStep.length < 2) {
    return null;
  }
  const chart = html`<div class="card">${errorChart(perStep)}</div>`;
  const figures = table(STEP_COLUMNS, stepRows(perStep));
  return section("By step ahead", null, html`<div class="pair">${chart}${figures}</div>`);
}

function stepRows(perStep: readonly StepScores[]): string[][] {
  return perStep.map(({ stepsAhead, metrics }) => [
    String(stepsAhead),
    ...STEP_METRICS.map((name) => formatNumber(metrics[name])),
  ]);
}

function errorChart(perStep: readonly StepScores[]): Content {
  const errors = (name: "rmse" | "baselineRmse"): Point[] =>
    perStep.map(({ metrics }, index) => [index, metrics[name] ?? 0]);
  const lines: Line[] = [
    { label: "model", points: errors("rmse") },
    { label: "repeating the last value", points: errors("baselineRmse"), look: "reference" },
  ];
  const labels = perStep.map(({ stepsAhead }) => String(stepsAhead));
  const y = roundScale("rmse", [0, ...heightsOf(lines)]);
  return lineChart("Error by step ahead", lines, { x: stepScale("steps ahead", labels), y });
}

export function forecastSection({ forecasts }: Gallery): Content {
  if (forecasts === undefined) {
    return null;
  }
  const { drawn, seriesCount } = forecasts;
  const scope =
    drawn.length < seriesCount
      ? ` These are the first ${drawn.length} of ${formatCount(seriesCount)} series.`
      : "";
  const note = `Each forecast is drawn at the time that it is for.${scope}`;
  const cards = drawn.map((trace) => traceCard(trace, forecasts));
  return section("Forecasts against the truth", note, html`<div class="stack">${cards}</div>`);
}

function traceCard(trace: ForecastTrace, { target, time }: ForecastTraces): Content {
  const { key, length, times, truth, forecasts } = trace;
  const lines: Line[] = [
    ...forecasts.map(({ stepsAhead, points }) => {
      return { label: `${countOf(stepsAhead, "step")} ahead`, points };
    }),
    { label: "truth", look: "truth", points: truth.map((value, index) => [index, value]) },
  ];
  const name = key.length === 0 ? target : key.join(", ");
  const part = truth.length < length ? `the last ${truth.length} of ` : "";
  const axes = { x: stepScale(time, times), y: roundScale(target, heightsOf(lines)) };
  return html`<article class="card">
    <header><h3>${name}</h3><span class="muted">${part}${countOf(length, "step")}</span></header>
    ${lineChart(`Forecasts of ${name}`, lines, axes)}
  </article>`;
}

function heightsOf(lines: readonly Line[]): number[] {
  return lines.flatMap(({ points }) => points.map(([, height]) => height));
}

/** Evenly spaced steps, of which a few are labelled. */
function stepScale(title: string, labels: readonly string[]): Scale {
  const stride = Math.ceil(labels.length / MOST_TICKS);
  const ticks = range(Math.ceil(labels.length / stride)).map((index) => {
    return { at: index * stride, label: itemAt(labels, index * stride) };
  });
  return { title, from: 0, to: labels.length - 1, ticks };
}
