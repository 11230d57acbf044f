import type { ColumnAnalysis, ColumnStatistics } from "../../data/analysis/types.js";
import { itemAt } from "../../support/lists.js";
import { barChart, meter } from "../charts.js";
import { type Content, html, type Markup } from "../markup.js";
import { countOf, formatCount, formatShare } from "../numbers.js";
import { facts } from "../page.js";
import { figuresOf, formatValue, hasRepeats, marked } from "./wording.js";

const EXAMPLES_SHOWN = 5;
const MOST_BAR_LABELS = 10;

/** All that is known of one column. `source` is the data's name, which lines need not repeat. */
export function columnCard(column: ColumnAnalysis, id: string, source: string): Markup {
  const { name, type, statistics } = column;
  return html`<article class="card" id="${id}">
    <header><h3>${name}</h3><span class="muted">${type}</span></header>
    ${statistics === null ? topValues(column) : distribution(column, statistics)}
    ${invalidCells(column, source)}
  </article>\n`;
}

function distribution(column: ColumnAnalysis, statistics: ColumnStatistics): Content {
  return [
    histogram(column, statistics),
    facts("facts", Object.entries(figuresOf(column, statistics))),
    html`<details><summary>Top values</summary>${topValues(column)}</details>`,
  ];
}

function histogram(column: ColumnAnalysis, statistics: ColumnStatistics): Markup {
  const { edges, counts } = statistics.histogram;
  const edge = (index: number): string => formatValue(column, itemAt(edges, index));
  // Only bins of whole numbers reach past the greatest value.
  const isBinPerValue = itemAt(edges, -1) > statistics.max && edges.every(isStepOfOne);
  const bars = counts.map((count, bin) => {
    const values = isBinPerValue ? edge(bin) : `${edge(bin)} to ${edge(bin + 1)}`;
    return { value: count, label: `${values}: ${countOf(count, "row")}` };
  });
  const labelsEachBar = counts.length === 1 || (isBinPerValue && counts.length <= MOST_BAR_LABELS);
  const ends = [statistics.min, statistics.max].map((value) => formatValue(column, value));
  const axis = labelsEachBar ? { bars: counts.map((_, bin) => edge(bin)) } : { ends };
  return barChart(`Histogram of ${column.name}`, bars, axis);
}

function isStepOfOne(edge: number, index: number, edges: readonly number[]): boolean {
  return edge === itemAt(edges, 0) + index;
}

function topValues(column: ColumnAnalysis): Content {
  const { valid, distinct, topValues } = column;
  if (!hasRepeats(column)) {
    const examples = topValues.slice(0, EXAMPLES_SHOWN).map(({ value }) => html`<li>${value}</li>`);
    return html`<p class="muted">${whyUnranked(column)}</p><ul class="examples">${examples}</ul>`;
  }
  const rows = topValues.map(({ value, count }) => {
    return html`<span class="name" title="${value}">${value}</span>
      ${meter([{ share: count / valid, tone: "primary" }])}
      <span class="number">${marked(column, "topValues", formatCount(count))}</span>
      <span class="number muted">${marked(column, "topValues", formatShare(count, valid))}</span>`;
  });
  const unlisted = distinct - topValues.length;
  const others = marked(column, "distinct", countOf(unlisted, "other value"));
  return [
    html`<div class="ranking">${rows}</div>`,
    unlisted > 0 ? html`<p class="muted">and ${others}</p>` : null,
  ];
}

function whyUnranked({ valid, estimated }: ColumnAnalysis): string {
  if (valid === 0) {
    return "No valid values.";
  }
  return estimated.includes("topValues") ? "No value is common." : "Every value is different.";
}

function invalidCells({ invalid, invalidCells }: ColumnAnalysis, source: string): Content {
  if (invalid === 0) {
    return null;
  }
  const items = invalidCells.map(({ file, line, reason }) => {
    return html`<li>${file === source ? null : `${file}, `}line ${line}: ${reason}</li>`;
  });
  return html`<div><p class="alert">${countOf(invalid, "invalid cell")}</p><ul>${items}</ul></div>`;
}
