import type { Point } from "../../metrics/curves.js";
import type { Answers } from "../../metrics/outcomes.js";
import { itemAt, range } from "../../support/lists.js";
import { clamp } from "../../support/numbers.js";
import type { Evaluation } from "../../tasks/model.js";
import { roundScale, type Scale } from "../axis.js";
import { type Content, html } from "../markup.js";
import { formatCount } from "../numbers.js";
import { card, section } from "../page.js";
import { columnChart, type Line, lineChart, straightLine } from "../plots.js";

const MOST_DOTS = 2000;
const COLUMNS_PER_TICK = 5;

export function residualSection({ classes }: Evaluation, answers: Answers | undefined): Content {
  if (classes !== null || answers === undefined || answers.truth.length === 0) {
    return null;
  }
  const { truth, outputs } = answers;
  const residuals = truth.map((value, row) => value - itemAt(outputs, row));
  const rows = rowsToDraw(residuals);
  const against = (heights: Float64Array): Point[] =>
    rows.map((row) => [itemAt(outputs, row), itemAt(heights, row)]);
  const drawnResiduals = rows.map((row) => itemAt(residuals, row));
  const scale = roundScale("residual", [0, ...drawnResiduals]);
  const cards = [
    card("True against predicted", fitChart(against(truth))),
    card("Residual against predicted", residualChart(against(residuals), scale)),
    card("Rows at each residual", histogram(residuals, scale)),
  ];
  const scope =
    rows.length < truth.length
      ? ` The dots are ${formatCount(rows.length)} of the rows, with the largest miss on each side.`
      : "";
  const note = `A residual is the true value less the predicted one.${scope}`;
  return section("Residuals", note, html`<div class="cards curves">${cards}</div>`);
}

/** Evenly spaced rows, and the two extremes. */
function rowsToDraw(residuals: Float64Array): number[] {
  const count = Math.min(residuals.length, MOST_DOTS);
  const spaced = range(count).map((index) => Math.floor((index * residuals.length) / count));
  const least = residuals.reduce((left, right) => Math.min(left, right));
  const most = residuals.reduce((left, right) => Math.max(left, right));
  return [...new Set([...spaced, residuals.indexOf(least), residuals.indexOf(most)])];
}

function dotsOf(points: readonly Point[]): Line {
  return { label: "rows", points, dots: "loose" };
}

function fitChart(points: readonly Point[]): Content {
  const x = roundScale("predicted", points.flat());
  const perfect = straightLine("perfect", [x.from, x.from], [x.to, x.to]);
  const y = { ...x, title: "true" };
  return lineChart("True against predicted values", [perfect, dotsOf(points)], { x, y });
}

function residualChart(points: readonly Point[], y: Scale): Content {
  const predictions = points.map(([predicted]) => predicted);
  const x = roundScale("predicted", predictions);
  const perfect = straightLine("perfect", [x.from, 0], [x.to, 0]);
  return lineChart("Residuals against predicted values", [perfect, dotsOf(points)], { x, y });
}

function histogram(residuals: Float64Array, scale: Scale): Content {
  const count = COLUMNS_PER_TICK * (scale.ticks.length - 1);
  const width = (scale.to - scale.from) / count;
  const columns = range(count).map((index) => {
    return { from: scale.from + index * width, to: scale.from + (index + 1) * width, rows: 0 };
  });
  for (const residual of residuals) {
    const index = Math.floor((residual - scale.from) / width);
    itemAt(columns, clamp(index, 0, count - 1)).rows += 1;
  }
  return columnChart("Histogram of residuals", columns, scale);
}
