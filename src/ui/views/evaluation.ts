import { STEP_METRICS } from "../../metrics/names.js";
import { formatInterval, formatLevel } from "../../reports/evaluation/intervals.js";
import { type Part, partsOf } from "../../reports/evaluation/metrics.js";
import { quote } from "../../support/errors.js";
import type { ClassFigures, Evaluation } from "../../workflows/types.js";
import { formatCount, formatNumber } from "../format.js";
import { type Block, type Section, text, toned } from "../report.js";

/** The metrics and, for a classifier, each class's figures and the confusion matrix. */
export function evaluationSections(title: string, evaluation: Part): Section[] {
  const { classes, confusion, perClass, perStep = [], scores, targets } = evaluation;
  if (targets !== undefined) {
    return partsOf(evaluation).flatMap((part) =>
      evaluationSections(title, part).map((section) => {
        return { ...section, title: `${quote(part.name ?? "")}: ${section.title}` };
      }),
    );
  }
  const sections: Section[] = [{ title, blocks: metricBlocks(evaluation) }];
  if (scores !== undefined) {
    sections.push({ title: "Scores", blocks: scoreBlocks(scores) });
  }
  if (perStep.length > 1) {
    sections.push({ title: "By step ahead", blocks: [stepTable(perStep)] });
  }
  if (perClass !== null) {
    sections.push({ title: "By class", blocks: [classTable(perClass)] });
  }
  if (classes !== null && confusion !== null) {
    sections.push({
      title: "Confusion matrix",
      blocks: [{ kind: "confusion", classes, counts: confusion }],
    });
  }
  return sections;
}

function metricBlocks(part: Part): Block[] {
  const { metrics, classes, positiveClass, perStep, intervals = {}, bootstrap } = part;
  const titles = ["value", ...(bootstrap ? [`${formatLevel(bootstrap.confidence)} interval`] : [])];
  const table: Block = {
    kind: "table",
    columns: [{ title: "metric" }, ...titles.map((title) => ({ title, numeric: true }))],
    rows: Object.entries(metrics).map(([name, value]) => {
      const interval = intervals[name];
      const range = interval ? formatInterval(interval) : "n/a";
      return [name, formatNumber(value), ...(bootstrap ? [range] : [])];
    }),
  };
  if (perStep !== undefined) {
    const note = "the baseline repeats the last value; skill is 1 - rmse / baselineRmse";
    return [table, text(toned("muted", note))];
  }
  if (classes === null) {
    return [table];
  }
  const average =
    positiveClass === null ? "macro averages" : `positive class: ${quote(positiveClass)}`;
  return [table, text(toned("muted", average))];
}

function scoreBlocks({ threshold, groups }: NonNullable<Evaluation["scores"]>): Block[] {
  const figures = ["mean score", "flagged", "rows"].map((title) => ({ title, numeric: true }));
  const rows = groups.map(({ label, anomalous, meanScore, flagged, rows: count }) => [
    `${label ?? "all"}${anomalous ? " (anomalous)" : ""}`,
    formatNumber(meanScore),
    formatCount(flagged),
    formatCount(count),
  ]);
  return [
    { kind: "table", columns: [{ title: "class" }, ...figures], rows },
    text(toned("muted", `flagged: a score above ${formatNumber(threshold)}`)),
  ];
}

function stepTable(perStep: NonNullable<Evaluation["perStep"]>): Block {
  return {
    kind: "table",
    columns: ["steps ahead", ...STEP_METRICS].map((title) => ({ title, numeric: true })),
    rows: perStep.map(({ stepsAhead, metrics }) => [
      formatCount(stepsAhead),
      ...STEP_METRICS.map((name) => formatNumber(metrics[name])),
    ]),
  };
}

function classTable(perClass: readonly ClassFigures[]): Block {
  const figures = ["precision", "recall", "f1", "rows"];
  return {
    kind: "table",
    columns: [{ title: "class" }, ...figures.map((title) => ({ title, numeric: true }))],
    rows: perClass.map(({ label, precision, recall, f1, support }) => [
      label,
      ...[precision, recall, f1].map(formatNumber),
      formatCount(support),
    ]),
  };
}
