import type { Findings, RequirementResult } from "../../metrics/findings.js";
import type { Warning } from "../../support/errors.js";
import type { Gallery } from "../../tasks/gallery.js";
import type { Evaluation } from "../../tasks/task.js";
import { asJson, type ReportForms } from "../report-file.js";

/** All that a saved report of `evaluate` may show. */
export interface EvaluationReport {
  readonly model: string;
  readonly data: string;
  readonly result: Evaluation &
    Findings & {
      readonly task: string;
      readonly rejected: number;
      readonly requirements: readonly RequirementResult[];
      readonly warnings: readonly Warning[];
    };
  readonly gallery: Gallery;
}

export const evaluationForms: ReportForms<EvaluationReport> = {
  ".html": async (report) => {
    const { evaluationPage } = await import("./page.js");
    return evaluationPage(report);
  },
  ".json": ({ result }) => asJson(result),
};
