import type { ColumnDrift, DriftBin, Findings } from "../../metrics/findings.js";
import { meter } from "../charts.js";
import { type Content, html } from "../markup.js";
import { formatShare } from "../numbers.js";
import { numericColumns, type Phrase, type Sheet, user } from "../sheet.js";
import { sheetSection } from "../sheet-html.js";

/** Columns that have not drifted only fill the table up to this. */
const FEWEST_LISTED = 5;
const MOST_DRAWN = 6;

export function driftSheets({ drift }: Findings): Sheet[] {
  if (drift === undefined || drift.columns.length === 0) {
    return [];
  }
  const listed = drift.columns.filter(({ drifted }, place) => drifted || place < FEWEST_LISTED);
  const rows = listed.map(({ column, psi, drifted, bins }): Phrase[] => [
    user(column),
    psi.toFixed(3),
    largestShift(bins),
    drifted ? { verdict: "drifted", tone: "bad" } : { verdict: "steady", tone: "muted" },
  ]);
  const count = drift.columns.filter(({ drifted }) => drifted).length;
  const note =
    `Drifted columns: ${count} of ${drift.columns.length}. That is a population stability index ` +
    `above ${drift.threshold}, and beyond chance, against the training rows.`;
  const columns = [{ title: "column" }, ...numericColumns("psi"), { title: "largest shift" }];
  return [{ title: "Drift", note, columns: [...columns, { title: "verdict" }], rows }];
}

function largestShift(bins: readonly DriftBin[]): Phrase {
  const shift = ({ training, current }: DriftBin): number => Math.abs(current - training);
  const [bin] = bins.toSorted((left, right) => shift(right) - shift(left));
  if (bin === undefined) {
    return "";
  }
  return [user(bin.label), `: ${formatShare(bin.training, 1)} → ${formatShare(bin.current, 1)}`];
}

export function driftSection(findings: Findings): Content {
  const drifted = findings.drift?.columns.filter((column) => column.drifted) ?? [];
  const cards = drifted.slice(0, MOST_DRAWN).map(driftCard);
  const more = cards.length === 0 ? null : html`<div class="pair">${cards}</div>`;
  return driftSheets(findings).map((sheet) => sheetSection(sheet, more));
}

function driftCard({ column, psi, bins }: ColumnDrift): Content {
  const largest = Math.max(...bins.flatMap(({ training, current }) => [training, current]));
  const filled = bins.filter(({ training, current }) => training + current > 0);
  const rows = filled.map(({ label, training, current }) => {
    const before = meter([{ share: training / largest, tone: "primary" }]);
    const after = meter([{ share: current / largest, tone: "secondary" }]);
    return html`<span class="name" title="${label}">${label}</span>
      <span class="paired">${before}${after}</span>
      <span class="number muted">${formatShare(training, 1)}</span>
      <span class="number">${formatShare(current, 1)}</span>`;
  });
  return html`<article class="card">
    <header><h3>${column}</h3><span class="muted">psi ${psi.toFixed(3)}</span></header>
    <div class="ranking">${rows}</div>
    <ul class="legend"><li class="primary">training rows</li><li class="secondary">these rows</li></ul>
  </article>`;
}
