// Drawings on two axes. Their text is HTML, so it keeps its size as a plot stretches.

import type { Point } from "../metrics/curves.js";
import { roundScale, type Scale } from "./axis.js";
import { percent } from "./charts.js";
import { type Content, html, type Markup } from "./markup.js";
import { countOf, formatNumber } from "./numbers.js";

const PLOT_SIDE = 1000;
const SHORTEST_COLUMN = 6;

export interface Line {
  readonly label: string;
  /** A figure to go beside the label. */
  readonly note?: string;
  readonly points: readonly Point[];
  /** Without one, it takes the next colour. */
  readonly look?: "reference" | "truth";
  /** Marks each point. No line is drawn through `loose` ones. */
  readonly dots?: "joined" | "loose";
}

interface Axes {
  readonly x: Scale;
  readonly y: Scale;
}

/** One bin of a histogram. */
interface Column {
  readonly from: number;
  readonly to: number;
  readonly rows: number;
}

/** A dashed line to compare with. */
export function straightLine(label: string, from: Point, to: Point): Line {
  return { label, points: [from, to], look: "reference" };
}

/** The first line is drawn on top. */
export function lineChart(name: string, lines: readonly Line[], axes: Axes): Markup {
  const coloured = lines.filter(({ look }) => look === undefined);
  const lookOf = (line: Line): string => line.look ?? `hue${coloured.indexOf(line)}`;
  const shapes = lines.toReversed().map((line) => lineShapes(line, lookOf(line), axes));
  const legend = lines.map((line) => {
    const note = line.note === undefined ? null : html` <span class="muted">${line.note}</span>`;
    const classes = line.dots === "loose" ? `${lookOf(line)} loose` : lookOf(line);
    return html`<li class="${classes}">${line.label}${note}</li>`;
  });
  return plot(name, axes, shapes, html`<ul class="legend">${legend}</ul>`);
}

function lineShapes({ label, points, dots }: Line, look: string, { x, y }: Axes): Content {
  const places = points.map(([left, up]) => `${across(x, left)},${down(y, up)}`);
  // A lone point is drawn as a dot only if it is given twice.
  const drawn = places.length === 1 ? [...places, ...places] : places;
  const line = html`<polyline class="${look}" points="${drawn.join(" ")}">
    <title>${label}</title></polyline>`;
  if (dots === undefined) {
    return line;
  }
  // A circle would stretch with the plot, and the round end of a stroke does not.
  const marks = places.map((place) => html`<path d="M${place}h0"/>`);
  return [dots === "joined" ? line : null, html`<g class="${dots} ${look}">${marks}</g>`];
}

export function columnChart(name: string, columns: readonly Column[], x: Scale): Markup {
  const y = roundScale("rows", [0, ...columns.map(({ rows }) => rows)]);
  const filled = columns.filter(({ rows }) => rows > 0);
  const shapes = filled.map(({ from, to, rows }) => {
    // A column that stands for anything at all stays visible.
    const top = Math.min(down(y, rows), PLOT_SIDE - SHORTEST_COLUMN);
    const [left, right] = [across(x, from), across(x, to)];
    return html`<rect x="${left}" y="${top}" width="${right - left}" height="${PLOT_SIDE - top}">
      <title>${formatNumber(from)} to ${formatNumber(to)}: ${countOf(rows, "row")}</title></rect>`;
  });
  return plot(name, { x, y }, shapes, null);
}

function plot(name: string, { x, y }: Axes, shapes: Content, legend: Content): Markup {
  const grid = [
    ...x.ticks.map(({ at }) => `M${across(x, at)} 0V${PLOT_SIDE}`),
    ...y.ticks.map(({ at }) => `M0 ${down(y, at)}H${PLOT_SIDE}`),
  ];
  return html`<figure class="plot">
    <p class="y-title">${y.title}</p>${tickLabels(y, "bottom")}
    <svg viewBox="0 0 ${PLOT_SIDE} ${PLOT_SIDE}" preserveAspectRatio="none" role="img"
      aria-label="${name}"><path d="${grid.join("")}"></path>${shapes}</svg>
    ${tickLabels(x, "left")}<p class="x-title">${x.title}</p>${legend}
  </figure>`;
}

function across(scale: Scale, value: number): number {
  return Math.round(PLOT_SIDE * shareOf(scale, value));
}

function down(scale: Scale, value: number): number {
  return Math.round(PLOT_SIDE * (1 - shareOf(scale, value)));
}

function shareOf({ from, to }: Scale, value: number): number {
  return to === from ? 0.5 : (value - from) / (to - from);
}

function tickLabels(scale: Scale, side: "left" | "bottom"): Markup {
  const labels = scale.ticks.map(({ at, label }) => {
    return html`<span style="${side}:${percent(shareOf(scale, at))}">${label}</span>`;
  });
  if (side === "left") {
    return html`<div class="x-ticks">${labels}</div>`;
  }
  const width = Math.max(...scale.ticks.map(({ label }) => label.length));
  return html`<div class="y-ticks" style="width:${width}ch">${labels}</div>`;
}
