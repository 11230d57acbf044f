import { scoredNoun } from "../../reports/numbers.js";
import type { EvaluateResult } from "../../workflows/types.js";
import { countOf, formatCount } from "../format.js";
import type { Report } from "../report.js";
import { evaluationSections } from "./evaluation.js";
import { gateSections } from "./gates.js";
import { importanceSections } from "./importance.js";

export function view(result: EvaluateResult): Report {
  const skipped = result.rejected === 0 ? "" : `, ${formatCount(result.rejected)} left out`;
  const sections = evaluationSections(
    `${countOf(result.rows, scoredNoun(result))}${skipped}`,
    result,
  );
  return [...sections, ...importanceSections(result.importance), ...gateSections(result)];
}
