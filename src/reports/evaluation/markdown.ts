import { phraseMarkdown, sheetMarkdown } from "../markdown.js";
import { type Sheet, user } from "../sheet.js";
import type { EvaluationReport } from "./forms.js";
import { checksOf, scopeOf, subjectOf, verdictOf } from "./outcome.js";
import { sheetsOf } from "./sheets.js";

export function evaluationMarkdown(report: EvaluationReport): string {
  const verdict = verdictOf(checksOf(report));
  const { main, details } = sheetsOf(report);
  const lead = verdict === undefined ? "" : `**${phraseMarkdown(verdict)}** · `;
  const blocks = [
    `## ${phraseMarkdown(subjectOf(report))}`,
    lead + phraseMarkdown(scopeOf(report)),
    ...[...main, ...warningSheets(report)].flatMap(sheetMarkdown),
    ...folded(details.flatMap(sheetMarkdown)),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function warningSheets({ result: { warnings } }: EvaluationReport): Sheet[] {
  // A message quotes the user's text.
  const rows = warnings.map(({ message }) => [user(message)]);
  return rows.length === 0 ? [] : [{ title: "Warnings", columns: [{ title: "message" }], rows }];
}

function folded(blocks: readonly string[]): string[] {
  return blocks.length === 0
    ? []
    : ["<details><summary>Details</summary>", ...blocks, "</details>"];
}
