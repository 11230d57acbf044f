// What is worth telling about a table before a model is trained on it.

import { quote } from "../../support/errors.js";
import type { DataLog } from "../log.js";
import type { LabelledRows, Pipeline } from "../pipeline.js";
import { warnOfDuplicates } from "./duplicates.js";
import { warnOfLeakage } from "./leakage.js";
import type { TrainingSurvey } from "./training-survey.js";

const MOST_NAMED_COLUMNS = 10;

interface CheckedTable {
  readonly pipeline: Pipeline;
  readonly survey: TrainingSurvey;
  readonly train: LabelledRows;
  readonly validation: LabelledRows;
  readonly test: LabelledRows;
}

export function checkTable(table: CheckedTable, log: DataLog): void {
  const { pipeline, survey, train, validation, test } = table;
  const columns = pipeline.sourceFields.map(({ name }) => name);
  for (const target of pipeline.targets.filter(
    ({ kind }) => kind === "classes" || kind === "values",
  )) {
    warnOfLeakage(survey.sample(target.name), columns, target, log);
  }
  warnOfConstants([...survey.constants.keys()], log);
  for (const heldOut of Object.entries({ validation, test })) {
    warnOfDuplicates(pipeline, train, heldOut, log);
  }
}

function warnOfConstants(names: readonly string[], log: DataLog): void {
  if (names.length === 0) {
    return;
  }
  const unnamed = names.length - MOST_NAMED_COLUMNS;
  const list = names.slice(0, MOST_NAMED_COLUMNS).map(quote).join(", ");
  const subject =
    names.length === 1
      ? `column ${list} has`
      : `columns ${list}${unnamed > 0 ? ` and ${unnamed} more` : ""} each have`;
  log.warn({
    code: "constant-column",
    message: `${subject} one value in every training row, so the model cannot learn what another would mean; list such columns under removeColumns`,
  });
}
