import type {
  Analysis,
  ColumnAnalysis,
  Correlations,
  Histogram,
  TargetAnalysis,
} from "../../data/analysis/types.js";
import { seriesFacts } from "../../reports/analysis/series-facts.js";
import {
  ESTIMATE_NOTE,
  figuresOf,
  formatStrength,
  hasRepeats,
  marked,
  measureName,
  strongestPairs,
  targetTitle,
} from "../../reports/analysis/wording.js";
import { countOf, formatCount, formatShare } from "../../reports/numbers.js";
import { itemAt, range } from "../../support/lists.js";
import { type Cell, type Report, type Section, text, toned } from "../report.js";

const BAR_HEIGHTS = "▁▂▃▄▅▆▇█";
const STRENGTH_BAR_WIDTH = 10;
const TOP_VALUES_SHOWN = 3;
const PAIRS_SHOWN = 10;

export function view(analysis: Analysis): Report {
  const { source, rows, columns } = analysis;
  const size = `${countOf(rows.analyzed, "row")}, ${countOf(columns.length, "column")}`;
  const hasEstimates = columns.some(({ estimated }) => estimated.length > 0);
  const notes = hasEstimates ? [toned("muted", ESTIMATE_NOTE)] : [];
  return [
    { blocks: [text(toned("title", `${source}: ${size}`), ...notes)] },
    ...seriesSection(analysis),
    ...columnsSection(columns),
    ...numberSections(columns.filter(({ type }) => type !== "time")),
    ...columns.filter(({ type }) => type === "time").flatMap(timeSection),
    ...topValuesSection(columns),
    ...invalidSection(analysis),
    ...correlationsSection(analysis.correlations),
    ...analysis.targets.flatMap(targetSection),
  ];
}

/** A title that starts with `>` heads a column of figures. A table without rows is left out. */
function tableSection(title: string, titles: readonly string[], rows: Cell[][]): Section[] {
  const columns = titles.map((name) => ({
    title: name.replace(/^>/, ""),
    numeric: name.startsWith(">"),
  }));
  return rows.length === 0 ? [] : [{ title, blocks: [{ kind: "table", columns, rows }] }];
}

function seriesSection({ series }: Analysis): Section[] {
  if (series === undefined) {
    return [];
  }
  const { min, max, histogram } = series.lengths;
  const spread = min === max ? [] : [["length histogram", sparkline(histogram)] as const];
  const facts = [...seriesFacts(series), ...spread];
  return [{ title: "Series", blocks: [{ kind: "facts", facts }] }];
}

function columnsSection(columns: readonly ColumnAnalysis[]): Section[] {
  const rows = columns.map((column) => [
    column.name,
    column.type,
    formatCount(column.valid),
    toned(column.missing > 0 ? "warning" : "muted", formatCount(column.missing)),
    toned(column.invalid > 0 ? "bad" : "muted", formatCount(column.invalid)),
    marked(column, "distinct", formatCount(column.distinct)),
  ]);
  const titles = ["column", "type", ">valid", ">missing", ">invalid", ">distinct"];
  return tableSection("Columns", titles, rows);
}

function numberSections(columns: readonly ColumnAnalysis[]): Section[] {
  const centres: Cell[][] = [];
  const shapes: Cell[][] = [];
  for (const column of columns) {
    if (column.statistics !== null) {
      const figures = figuresOf(column, column.statistics);
      const quartiles = [figures["25%"], figures.median, figures["75%"]];
      centres.push([column.name, figures.mean, figures.deviation, ...quartiles]);
      shapes.push([column.name, figures.min, figures.max, sparkline(column.statistics.histogram)]);
    }
  }
  return [
    ...tableSection(
      "Numbers",
      ["column", ">mean", ">deviation", ">25%", ">median", ">75%"],
      centres,
    ),
    ...tableSection("Histograms", ["column", ">min", ">max", "from min to max"], shapes),
  ];
}

/** Times are too wide to stand side by side, so each column gets a list. */
function timeSection(column: ColumnAnalysis): Section[] {
  const { name, statistics } = column;
  if (statistics === null) {
    return [];
  }
  const figures = Object.entries(figuresOf(column, statistics));
  const facts = [...figures, ["histogram", sparkline(statistics.histogram)] as const];
  return [{ title: `${name}, in UTC`, blocks: [{ kind: "facts", facts }] }];
}

/** Only an empty bin is blank. */
function sparkline({ counts }: Histogram): Cell {
  const tallest = Math.max(...counts);
  const bars = counts.map((count) => {
    const height = Math.ceil((BAR_HEIGHTS.length * count) / tallest);
    return height === 0 ? " " : itemAt(BAR_HEIGHTS, height - 1);
  });
  return toned("primary", bars.join(""));
}

function topValuesSection(columns: readonly ColumnAnalysis[]): Section[] {
  const listed = columns.filter((column) => column.statistics === null && hasRepeats(column));
  const rows = listed.map((column) => {
    const places = range(TOP_VALUES_SHOWN).flatMap((place): Cell[] => {
      const top = column.topValues[place];
      if (top === undefined) {
        return ["", ""];
      }
      const share = marked(column, "topValues", formatShare(top.count, column.valid));
      return [top.value, toned("muted", share)];
    });
    return [column.name, ...places];
  });
  return tableSection("Top values", ["column", "first", ">", "second", ">", "third", ">"], rows);
}

function invalidSection({ source, columns }: Analysis): Section[] {
  const blocks = columns
    .filter(({ invalid }) => invalid > 0)
    .map(({ name, invalid, invalidCells }) => {
      const lines = invalidCells.map(({ file, line, reason }) => {
        return `${file === source ? "" : `${file}, `}line ${line}: ${reason}`;
      });
      return text(toned("bad", `${name}: ${countOf(invalid, "cell")}`), ...lines);
    });
  return blocks.length === 0 ? [] : [{ title: "Invalid cells", blocks }];
}

function strengthCells(value: number | null): Cell[] {
  const bar = "■".repeat(Math.round(STRENGTH_BAR_WIDTH * Math.abs(value ?? 0)));
  return [formatStrength(value), toned((value ?? 0) < 0 ? "secondary" : "primary", bar)];
}

function correlationsSection(correlations: Correlations): Section[] {
  const rows = strongestPairs(correlations, PAIRS_SHOWN).map(({ first, second, value }) => {
    return [first, second, ...strengthCells(value)];
  });
  return tableSection("Strongest correlations", ["column", "with", ">Pearson's r", ""], rows);
}

function targetSection(target: TargetAnalysis): Section[] {
  const rows = target.relations.map((relation) => {
    return [relation.column, measureName(relation), ...strengthCells(relation.value)];
  });
  return tableSection(targetTitle(target), ["column", "measure", ">value", ""], rows);
}
