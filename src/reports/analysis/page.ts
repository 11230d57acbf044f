import { basename } from "node:path";
import type {
  Analysis,
  ColumnAnalysis,
  Correlations,
  TargetAnalysis,
} from "../../data/analysis/types.js";
import { sum } from "../../metrics/arithmetic.js";
import type { Warning } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { heatMap, meter } from "../charts.js";
import { type Content, html, type Markup } from "../markup.js";
import { countOf, formatCount, formatShare } from "../numbers.js";
import { type Fact, facts, page, section, table } from "../page.js";
import { columnCard } from "./column-card.js";
import { seriesFacts } from "./series-facts.js";
import {
  ESTIMATE_NOTE,
  formatStrength,
  marked,
  measureName,
  strongestPairs,
  targetTitle,
} from "./wording.js";

/** A larger square cannot be read, so its strongest pairs are listed. */
const LARGEST_HEAT_MAP = 24;
const PAIRS_LISTED = 25;

export function analysisPage(analysis: Analysis & { warnings: readonly Warning[] }): string {
  return page({ kind: "Data analysis", subject: basename(analysis.source) }, [
    headlines(analysis),
    warningsSection(analysis.warnings),
    seriesSection(analysis),
    columnsSection(analysis),
    analysis.targets.map(targetSection),
    cardsSection("Numbers and times", analysis, ({ statistics }) => statistics !== null),
    cardsSection("Categories and text", analysis, ({ statistics }) => statistics === null),
    correlationsSection(analysis.correlations),
  ]);
}

function cardId(index: number): string {
  return `column-${index + 1}`;
}

function cardsSection(
  title: string,
  { source, columns }: Analysis,
  belongs: (column: ColumnAnalysis) => boolean,
): Content {
  const cards = columns.flatMap((column, index) => {
    return belongs(column) ? [columnCard(column, cardId(index), source)] : [];
  });
  return cards.length === 0 ? null : section(title, null, html`<div class="cards">${cards}</div>`);
}

function headlines({ rows, columns }: Analysis): Markup {
  const missing = sum(columns.map((column) => column.missing));
  const invalid = sum(columns.map((column) => column.invalid));
  const rejected: Fact[] = rows.rejected > 0 ? [["rows left out", alarming(rows.rejected)]] : [];
  return facts("tiles", [
    ["rows", formatCount(rows.analyzed)],
    ["columns", formatCount(columns.length)],
    ["missing cells", formatShare(missing, rows.analyzed * columns.length)],
    ["invalid cells", alarming(invalid)],
    ...rejected,
  ]);
}

function alarming(count: number): Content {
  return count === 0 ? "0" : html`<span class="alert">${formatCount(count)}</span>`;
}

function warningsSection(warnings: readonly Warning[]): Content {
  if (warnings.length === 0) {
    return null;
  }
  const items = warnings.map(({ message }) => html`<li>${message}</li>`);
  return section("Warnings", null, html`<div class="panel"><ul>${items}</ul></div>`);
}

function seriesSection({ series }: Analysis): Content {
  if (series === undefined) {
    return null;
  }
  const note = "A long gap is over one and a half times the median. Each row below is a step.";
  return section("Series", note, table([{ title: "of" }, { title: "found" }], seriesFacts(series)));
}

function columnsSection({ columns, rows }: Analysis): Markup {
  const counts = ["valid", "missing", "invalid", "distinct"];
  const titles = [
    { title: "column" },
    { title: "type" },
    { title: "valid, missing and invalid shares" },
    ...counts.map((title) => ({ title, numeric: true })),
  ];
  const lines = columns.map((column, index) => [
    html`<a href="#${cardId(index)}">${column.name}</a>`,
    column.type,
    completeness(column, rows.analyzed),
    formatCount(column.valid),
    formatCount(column.missing),
    alarming(column.invalid),
    marked(column, "distinct", formatCount(column.distinct)),
  ]);
  const hasEstimates = columns.some(({ estimated }) => estimated.length > 0);
  return section("Columns", hasEstimates ? ESTIMATE_NOTE : null, table(titles, lines));
}

function completeness({ valid, missing, invalid }: ColumnAnalysis, rows: number): Markup {
  return meter([
    { share: valid / rows, tone: "primary" },
    { share: missing / rows, tone: "warning" },
    { share: invalid / rows, tone: "bad" },
  ]);
}

const STRENGTH_TITLES = [
  { title: "strength" },
  { title: "value", numeric: true },
  { title: "rows", numeric: true },
];

function strengthCells(value: number | null, rows: number): Content[] {
  if (value === null) {
    return [null, formatStrength(value), null];
  }
  const bar = meter([{ share: Math.abs(value), tone: value < 0 ? "secondary" : "primary" }]);
  return [bar, formatStrength(value), formatCount(rows)];
}

function targetSection(target: TargetAnalysis): Markup {
  const lines = target.relations.map((relation) => [
    relation.column,
    measureName(relation),
    ...strengthCells(relation.value, relation.rows),
  ]);
  const note = "Each column on its own: 0 is no relation, and 1 or -1 a perfect one.";
  const titles = [{ title: "column" }, { title: "measure" }, ...STRENGTH_TITLES];
  return section(targetTitle(target), note, table(titles, lines));
}

function correlationsSection(correlations: Correlations): Content {
  const { columns } = correlations;
  if (columns.length < 2) {
    return null;
  }
  const note = "Pearson's r, over the rows where both columns are valid.";
  if (columns.length <= LARGEST_HEAT_MAP) {
    return section("Correlations", note, correlationMap(correlations));
  }
  const lines = strongestPairs(correlations, PAIRS_LISTED).map(({ first, second, value, rows }) => {
    return [first, second, ...strengthCells(value, rows)];
  });
  const titles = [{ title: "column" }, { title: "with" }, ...STRENGTH_TITLES];
  return section("Strongest correlations", note, table(titles, lines));
}

function correlationMap({ columns, values, rows }: Correlations): Markup {
  const cells = values.map((line, row) =>
    line.map((value, column) => {
      const pair = `${itemAt(columns, row)} and ${itemAt(columns, column)}`;
      const label = `${pair}: ${countOf(itemAt(itemAt(rows, row), column), "row")}`;
      return { value: value ?? 0, text: formatStrength(value, 2), label };
    }),
  );
  return heatMap(columns, cells);
}
