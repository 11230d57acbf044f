import type { Gallery } from "../../tasks/gallery.js";
import { type Content, html } from "../markup.js";
import { page, section } from "../page.js";
import { plainText, type Sheet } from "../sheet.js";
import { sheetSection } from "../sheet-html.js";
import { baselineSheets } from "./baseline.js";
import { calibrationSection } from "./calibration.js";
import { classSheets, confusionSection } from "./classes.js";
import { curveSection } from "./curves.js";
import { driftSection } from "./drift.js";
import { foldSheets } from "./folds.js";
import { forecastSection, stepSection } from "./forecasts.js";
import type { EvaluationReport } from "./forms.js";
import { mistakeSection, reconstructionSection } from "./gallery.js";
import { historySection, returnSection } from "./history.js";
import { importanceSheets } from "./importance.js";
import { metricSection, type Part, partsOf } from "./metrics.js";
import { checkSheets, checksOf, scopeOf, subjectOf, verdictOf } from "./outcome.js";
import { residualSection } from "./residuals.js";
import { scoreSection } from "./scores.js";
import { sliceSheets } from "./slices.js";

/** A section is null for an evaluation that lacks what it shows. */
export async function evaluationPage(report: EvaluationReport): Promise<string> {
  const { result, gallery, history } = report;
  const checks = checksOf(report);
  const verdict = verdictOf(checks);
  const findings = [
    sheetSections(foldSheets(report.crossValidation)),
    sheetSections(baselineSheets(result)),
    sheetSections(sliceSheets(result)),
    driftSection(result),
    sheetSections(importanceSheets(result.importance)),
    warningSection(result),
  ];
  const targets = partsOf(result).map((part, index) => [
    part.name === undefined ? null : html`<h2 class="part">Target: ${part.name}</h2>`,
    metricSection(part),
    // They are of the whole model, so with several targets they come before the first.
    result.targets === undefined ? findings : null,
    targetSections(part, gallery, index),
  ]);
  return page({ kind: `Evaluation · ${scopeOf(report)}`, subject: plainText(subjectOf(report)) }, [
    verdict === undefined ? null : html`<p class="banner ${verdict.tone}">${verdict.verdict}</p>`,
    sheetSections(checkSheets(checks)),
    result.targets === undefined ? null : findings,
    targets,
    forecastSection(gallery),
    await mistakeSection(gallery),
    await reconstructionSection(gallery, result),
    historySection(history),
    returnSection(report.checks),
  ]);
}

function targetSections(part: Part, { curves, answers }: Gallery, index: number): Content {
  return [
    stepSection(part),
    scoreSection(part),
    sheetSections(classSheets(part)),
    confusionSection(part),
    curveSection(curves?.[index]),
    calibrationSection(part, answers?.[index]),
    residualSection(part, answers?.[index]),
  ];
}

function sheetSections(sheets: readonly Sheet[]): Content {
  return sheets.map((sheet) => sheetSection(sheet));
}

function warningSection({ warnings }: EvaluationReport["result"]): Content {
  if (warnings.length === 0) {
    return null;
  }
  const items = warnings.map(({ message }) => html`<li>${message}</li>`);
  return section("Warnings", null, html`<div class="panel"><ul>${items}</ul></div>`);
}
