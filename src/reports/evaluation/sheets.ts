import { type Sheet, user } from "../sheet.js";
import { baselineSheets } from "./baseline.js";
import { classSheets, confusionSheets } from "./classes.js";
import { driftSheets } from "./drift.js";
import { foldSheets } from "./folds.js";
import { stepSheets } from "./forecasts.js";
import type { EvaluationReport } from "./forms.js";
import { importanceSheets } from "./importance.js";
import { metricSheet, type Part, partsOf } from "./metrics.js";
import { checkSheets, checksOf } from "./outcome.js";
import { scoreSheets } from "./scores.js";
import { sliceSheets } from "./slices.js";

/** An evaluation for the forms that have no drawings. A reviewer needs only the `main` ones. */
export function sheetsOf(report: EvaluationReport): { main: Sheet[]; details: Sheet[] } {
  const { result } = report;
  const forEachTarget = (make: (part: Part) => Sheet[]): Sheet[] =>
    partsOf(result).flatMap((part) => make(part).map((sheet) => titledFor(part, sheet)));
  return {
    main: [
      ...checkSheets(checksOf(report)),
      ...forEachTarget((part) => [metricSheet(part)]),
      ...foldSheets(report.crossValidation),
      ...baselineSheets(result),
      ...sliceSheets(result),
      ...driftSheets(result),
      ...importanceSheets(result.importance),
    ],
    details: [stepSheets, scoreSheets, classSheets, confusionSheets].flatMap(forEachTarget),
  };
}

function titledFor({ name }: Part, sheet: Sheet): Sheet {
  return name === undefined ? sheet : { ...sheet, title: [user(name), ": ", sheet.title] };
}
