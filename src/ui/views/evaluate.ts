import { scoredNoun } from "../../reports/numbers.js";
import type { EvaluateResult } from "../../workflows/types.js";
import { countOf, formatCount } from "../format.js";
import { type Report, type Section, toned } from "../report.js";
import { evaluationSections } from "./evaluation.js";
import { importanceSections } from "./importance.js";

export function view(result: EvaluateResult): Report {
  const skipped = result.rejected === 0 ? "" : `, ${formatCount(result.rejected)} left out`;
  const sections = evaluationSections(
    `${countOf(result.rows, scoredNoun(result))}${skipped}`,
    result,
  );
  const requirements = result.requirements.length === 0 ? [] : [requirementSection(result)];
  return [...sections, ...importanceSections(result.importance), ...requirements];
}

function requirementSection({ requirements }: EvaluateResult): Section {
  const columns = [
    { title: "requirement" },
    { title: "value", numeric: true },
    { title: "result" },
  ];
  // Every digit is shown, because a rounded value can seem to meet a limit that it misses.
  const rows = requirements.map(({ expression, value, passed }) => [
    expression,
    String(value ?? "n/a"),
    passed ? toned("good", "passed") : toned("bad", "FAILED"),
  ]);
  return { title: "Requirements", blocks: [{ kind: "table", columns, rows }] };
}
