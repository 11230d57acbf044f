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

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}
