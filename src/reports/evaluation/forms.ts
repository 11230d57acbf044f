import type { CrossValidation } from "../../experiment/cross-validation.js";
import type { Findings, RequirementResult } from "../../metrics/findings.js";
import type { Warning } from "../../support/errors.js";
import type { Gallery } from "../../tasks/gallery.js";
import type { Evaluation } from "../../tasks/model.js";
import type { PolicyCheck } from "../../training/play.js";
import type { EpochRecord } from "../../training/progress.js";
import { asJson, type ReportForms } from "../report-file.js";

/** All that a saved report of an evaluation may show. */
export interface EvaluationReport {
  readonly model: string;
  readonly data: string;
  /** From `train`: the part of the data that was scored, and the losses on the way. */
  readonly split?: "test" | "validation";
  readonly history?: readonly EpochRecord[];
  readonly checks?: readonly PolicyCheck[] | undefined;
  readonly crossValidation?: CrossValidation | null;
  readonly result: Evaluation &
    Findings & {
      readonly task: string;
      readonly rejected: number;
      readonly requirements: readonly RequirementResult[];
      readonly warnings: readonly Warning[];
    };
  readonly gallery: Gallery;
  /** What `--json` prints, if that is not `result`. */
  readonly document?: object;
}

export const evaluationForms: ReportForms<EvaluationReport> = {
  ".html": async (report) => {
    const { evaluationPage } = await import("./page.js");
    return evaluationPage(report);
  },
  ".json": ({ result, document = result }) => asJson(document),
  ".md": async (report) => {
    const { evaluationMarkdown } = await import("./markdown.js");
    return evaluationMarkdown(report);
  },
  ".xml": async (report) => {
    const { evaluationJunit } = await import("./junit.js");
    return evaluationJunit(report);
  },
};
