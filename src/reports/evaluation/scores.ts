import { positionOf, type ScoreDistribution, type ScoreGroup } from "../../metrics/anomaly.js";
import { itemAt } from "../../support/lists.js";
import type { Evaluation } from "../../tasks/model.js";
import { barChart } from "../charts.js";
import { type Content, html } from "../markup.js";
import { countOf, formatCount, formatNumber, formatShare } from "../numbers.js";
import { facts, section } from "../page.js";
import { numericColumns, type Sheet, user } from "../sheet.js";

export function scoreSheets({ scores }: Evaluation): Sheet[] {
  if (scores === undefined) {
    return [];
  }
  const rows = scores.groups.map((group) => [
    [group.label === null ? "all" : user(group.label), group.anomalous ? " (anomalous)" : ""],
    formatCount(group.rows),
    formatNumber(group.meanScore),
    formatShare(group.flagged, group.rows),
  ]);
  const note = `A score above ${formatNumber(scores.threshold)} is flagged.`;
  const columns = [{ title: "class" }, ...numericColumns("rows", "mean score", "flagged")];
  return [{ title: "Scores", note, columns, rows }];
}

export function scoreSection({ scores }: Evaluation): Content {
  if (scores === undefined) {
    return null;
  }
  const threshold = formatNumber(scores.threshold);
  const note = `On one logarithmic scale. Rows beyond the dashed threshold, ${threshold}, are flagged.`;
  const cards = scores.groups.map((group) => scoreCard(group, scores));
  return section("Scores", note, html`<div class="cards scores">${cards}</div>`);
}

function scoreCard(group: ScoreGroup, { edges, threshold }: ScoreDistribution): Content {
  const { label, anomalous, rows, meanScore, flagged, counts } = group;
  const edge = (index: number): string => formatNumber(itemAt(edges, index));
  const bars = counts.map((value, bin) => {
    return { value, label: `${edge(bin)} to ${edge(bin + 1)}: ${countOf(value, "row")}` };
  });
  const name = label ?? "All rows";
  const axis = { ends: [edge(0), edge(-1)], mark: positionOf(threshold, edges) };
  const figures = facts("facts", [
    ["rows", formatCount(rows)],
    ["mean score", formatNumber(meanScore)],
    ["flagged", formatShare(flagged, rows)],
  ]);
  return html`<article class="card ${anomalous ? "secondary" : "primary"}">
    <header><h3>${name}</h3>${truthTag(anomalous)}</header>
    ${barChart(`Scores of ${name}`, bars, axis)}${figures}
  </article>`;
}

export function truthTag(anomalous: boolean | null): Content {
  if (anomalous === null) {
    return null;
  }
  return anomalous
    ? html`<span class="alert">anomalous</span>`
    : html`<span class="muted">normal</span>`;
}
