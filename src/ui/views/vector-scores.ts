import type { EvaluateVectorsResult } from "../../workflows/vectors/evaluate.js";
import { formatCount, formatNumber } from "../format.js";
import type { Report, Section } from "../report.js";

export function view(result: EvaluateVectorsResult): Report {
  return [...pairsSection(result), ...analogiesSection(result)];
}

function formatScore(score: number | null | undefined): string {
  return typeof score === "number" && Number.isFinite(score) ? formatNumber(score) : "undefined";
}

function pairsSection({ spearman, pearson, pairs }: EvaluateVectorsResult): Section[] {
  if (pairs === undefined) {
    return [];
  }
  const facts = [
    ["spearman", formatScore(spearman)],
    ["pearson", formatScore(pearson)],
    ["pairs", `${formatCount(pairs.scored)} scored, ${formatCount(pairs.skipped)} skipped`],
  ] as const;
  return [{ title: "Word similarity", blocks: [{ kind: "facts", facts }] }];
}

function analogiesSection({ analogies, sections = [] }: EvaluateVectorsResult): Section[] {
  if (analogies === undefined) {
    return [];
  }
  const figures = ["accuracy", "correct", "scored", "skipped"];
  const columns = [{ title: "section" }, ...figures.map((title) => ({ title, numeric: true }))];
  const tallies = [...(sections.length > 1 ? sections : []), { name: "all", ...analogies }];
  const rows = tallies.map(({ name, correct, scored, skipped }) => [
    name,
    formatScore(correct / scored),
    ...[correct, scored, skipped].map(formatCount),
  ]);
  return [{ title: "Analogies", blocks: [{ kind: "table", columns, rows }] }];
}
