import type { ClassCurves, Point } from "../../metrics/curves.js";
import { itemAt } from "../../support/lists.js";
import { roundScale } from "../axis.js";
import { type Content, html } from "../markup.js";
import { formatNumber } from "../numbers.js";
import { card, section } from "../page.js";
import { type Line, lineChart, straightLine } from "../plots.js";

/** As many as there are colours to tell them apart. */
const MOST_CLASSES_DRAWN = 10;

export function curveSection(all: readonly ClassCurves[] = []): Content {
  if (all.length === 0) {
    return null;
  }
  const isCut = all.length > MOST_CLASSES_DRAWN;
  const weakestFirst = all.toSorted((left, right) => (left.auprc ?? 0) - (right.auprc ?? 0));
  const drawn = isCut ? weakestFirst.slice(0, MOST_CLASSES_DRAWN) : all;
  const scope = isCut
    ? `The ${MOST_CLASSES_DRAWN} classes with the lowest auprc, each against all others`
    : `${all.length === 1 ? "The positive" : "Each"} class against the rest`;
  const cards = [card("ROC", rocChart(drawn)), card("Precision and recall", precisionChart(drawn))];
  const note = `${scope}, over all thresholds of its probability.`;
  return section("Curves", note, html`<div class="cards curves">${cards}</div>`);
}

function guessing(atStart: number, atEnd: number): Line {
  return straightLine("guessing", [0, atStart], [1, atEnd]);
}

function rocChart(curves: readonly ClassCurves[]): Content {
  const lines = curves.map(({ label, auc, roc }): Line => {
    return { label, note: `auc ${formatNumber(auc)}`, points: roc };
  });
  const x = roundScale("false positive rate", [0, 1]);
  const y = roundScale("true positive rate", [0, 1]);
  return lineChart("ROC curves", [...lines, guessing(0, 1)], { x, y });
}

function precisionChart(curves: readonly ClassCurves[]): Content {
  const lines = curves.map(({ label, auprc, precisionRecall }): Line => {
    return { label, note: `auprc ${formatNumber(auprc)}`, points: asSteps(precisionRecall) };
  });
  const { share } = itemAt(curves, 0);
  const reference = curves.length === 1 ? [guessing(share, share)] : [];
  const x = roundScale("recall", [0, 1]);
  const y = roundScale("precision", [0, 1]);
  return lineChart("Precision-recall curves", [...lines, ...reference], { x, y });
}

/** A straight line between two points would promise precisions that no threshold gives. */
function asSteps(points: readonly Point[]): Point[] {
  return points.slice(1).flatMap(([recall, precision], index): Point[] => [
    [itemAt(points, index)[0], precision],
    [recall, precision],
  ]);
}
