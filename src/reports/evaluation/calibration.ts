import { CALIBRATION_BINS } from "../../metrics/calibration.js";
import type { Point } from "../../metrics/curves.js";
import type { Answers } from "../../metrics/outcomes.js";
import { type ReliabilityBin, reliabilityBins } from "../../metrics/reliability.js";
import type { Evaluation } from "../../tasks/model.js";
import { roundScale } from "../axis.js";
import { type Content, html } from "../markup.js";
import { formatNumber } from "../numbers.js";
import { card, section } from "../page.js";
import { columnChart, type Line, lineChart, straightLine } from "../plots.js";

export function calibrationSection(evaluation: Evaluation, answers: Answers | undefined): Content {
  const { classes, positiveClass, confusion } = evaluation;
  // Only classes that exclude each other have a confusion matrix.
  if (
    classes === null ||
    confusion === null ||
    answers === undefined ||
    answers.truth.length === 0
  ) {
    return null;
  }
  const classIndex = positiveClass === null ? null : classes.indexOf(positiveClass);
  const bins = reliabilityBins(answers, classIndex);
  const x = roundScale(`probability of ${positiveClass ?? "the predicted class"}`, [0, 1]);
  const y = roundScale("share that came true", [0, 1]);
  const lines = [modelLine(bins, evaluation), straightLine("perfect", [0, 0], [1, 1])];
  const columns = bins.map(({ rows }, bin) => {
    return { from: bin / CALIBRATION_BINS, to: (bin + 1) / CALIBRATION_BINS, rows };
  });
  const cards = [
    card("Stated and observed", lineChart("Calibration curve", lines, { x, y })),
    card("Rows at each probability", columnChart("Histogram of probabilities", columns, x)),
  ];
  const note =
    "Below the diagonal, the model promises more than it keeps. Few rows make a point unsure.";
  return section("Calibration", note, html`<div class="cards curves">${cards}</div>`);
}

function modelLine(bins: readonly ReliabilityBin[], { metrics }: Evaluation): Line {
  const filled = bins.filter(({ rows }) => rows > 0);
  const points = filled.map(({ meanProbability, observed }): Point => [meanProbability, observed]);
  const note = `ece ${formatNumber(metrics.ece ?? null)}`;
  return { label: "model", note, points, dots: "joined" };
}
