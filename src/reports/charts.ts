import type { Point } from "../metrics/curves.js";
import type { Scale } from "./axis.js";
import { type Content, html, type Markup } from "./markup.js";

const CHART_HEIGHT = 100;
/** A bar that stands for anything at all stays visible. */
const SHORTEST_BAR = 1.5;

export interface Bar {
  readonly value: number;
  /** Shown on hovering. */
  readonly label: string;
}

/** A label beneath each bar, or one at each end. `mark` places a line, from 0 to 1. */
export type Axis =
  | { readonly bars: readonly string[] }
  | { readonly ends: readonly string[]; readonly mark?: number };

/** Upright bars side by side. */
export function barChart(name: string, bars: readonly Bar[], axis: Axis): Markup {
  const [spacing, labels] = "bars" in axis ? ["bars", axis.bars] : ["ends", axis.ends];
  const tallest = Math.max(...bars.map(({ value }) => value));
  const shapes = bars.map(({ value, label }, index) => {
    const height = value === 0 ? 0 : Math.max(SHORTEST_BAR, (CHART_HEIGHT * value) / tallest);
    const top = (CHART_HEIGHT - height).toFixed(1);
    return html`<rect x="${index}.05" y="${top}" width="0.9" height="${height.toFixed(1)}">
      <title>${label}</title></rect>`;
  });
  const mark = "mark" in axis && axis.mark !== undefined ? upright(axis.mark * bars.length) : null;
  return html`<figure class="chart">
    <svg viewBox="0 0 ${bars.length} ${CHART_HEIGHT}" preserveAspectRatio="none" role="img"
      aria-label="${name}">${shapes}${mark}</svg>
    <figcaption class="${spacing}">${labels.map((label) => html`<span>${label}</span>`)}</figcaption>
  </figure>`;
}

function upright(position: number): Markup {
  const x = position.toFixed(2);
  return html`<line x1="${x}" x2="${x}" y1="0" y2="${CHART_HEIGHT}"></line>`;
}

export interface Stretch {
  /** Of the meter's length, from 0 to 1. */
  readonly share: number;
  readonly tone: "primary" | "secondary" | "warning" | "bad";
}

/** A level bar, filled from the left. It repeats a figure beside it, so screen readers skip it. */
export function meter(stretches: readonly Stretch[]): Markup {
  const parts = stretches.map(({ share, tone }) => {
    return share > 0 ? html`<i class="${tone}" style="width:${percent(share)}"></i>` : null;
  });
  return html`<span class="meter" aria-hidden="true">${parts}</span>`;
}

export interface HeatCell {
  /** From -1 to 1. */
  readonly value: number;
  readonly text: string;
  readonly label: string;
}

/** A square of shaded cells, with the same names along both sides. */
export function heatMap(names: readonly string[], cells: readonly (readonly HeatCell[])[]): Markup {
  const heading = (name: string, scope: string): Content =>
    html`<th scope="${scope}" title="${name}"><span>${name}</span></th>`;
  const rows = cells.map((row, index) => {
    return html`<tr>${heading(names[index] ?? "", "row")}${row.map(heatCell)}</tr>\n`;
  });
  return html`<div class="panel"><table class="heat">
    <thead><tr><td></td>${names.map((name) => heading(name, "col"))}</tr></thead>
    <tbody>${rows}</tbody>
  </table></div>`;
}

function heatCell({ value, text, label }: HeatCell): Markup {
  const tone = value < 0 ? "secondary" : "primary";
  const style = `--heat:${percent(Math.abs(value))}`;
  return html`<td class="${tone}" style="${style}" title="${label}">${text}</td>`;
}

function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

const PLOT_SIDE = 1000;

export interface Line {
  readonly label: string;
  /** A figure to go beside the label. */
  readonly note?: string;
  readonly points: readonly Point[];
  /** Without one, it takes the next colour. */
  readonly look?: "reference" | "truth";
}

/** Lines on two axes, with a legend. The text is HTML, so it keeps its size as the plot stretches. */
export function lineChart(
  name: string,
  lines: readonly Line[],
  { x, y }: { readonly x: Scale; readonly y: Scale },
): Markup {
  const across = (value: number): number => Math.round(PLOT_SIDE * shareOf(x, value));
  const down = (value: number): number => Math.round(PLOT_SIDE * (1 - shareOf(y, value)));
  const coloured = lines.filter(({ look }) => look === undefined);
  const lookOf = (line: Line): string => line.look ?? `hue${coloured.indexOf(line)}`;
  const grid = [
    ...x.ticks.map(({ at }) => `M${across(at)} 0V${PLOT_SIDE}`),
    ...y.ticks.map(({ at }) => `M0 ${down(at)}H${PLOT_SIDE}`),
  ];
  const paths = lines.toReversed().map((line) => {
    const points = line.points.map(([left, up]) => `${across(left)},${down(up)}`);
    // A lone point is drawn as a dot only if it is given twice.
    const drawn = points.length === 1 ? [...points, ...points] : points;
    return html`<polyline class="${lookOf(line)}" points="${drawn.join(" ")}">
      <title>${line.label}</title></polyline>`;
  });
  const legend = lines.map((line) => {
    const note = line.note === undefined ? null : html` <span class="muted">${line.note}</span>`;
    return html`<li class="${lookOf(line)}">${line.label}${note}</li>`;
  });
  return html`<figure class="plot">
    <p class="y-title">${y.title}</p>${tickLabels(y, "bottom")}
    <svg viewBox="0 0 ${PLOT_SIDE} ${PLOT_SIDE}" preserveAspectRatio="none" role="img"
      aria-label="${name}"><path d="${grid.join("")}"></path>${paths}</svg>
    ${tickLabels(x, "left")}<p class="x-title">${x.title}</p>
    <ul class="legend">${legend}</ul>
  </figure>`;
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
