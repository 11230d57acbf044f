import type { ThresholdRule } from "../../decisions/options.js";
import type { DecisionSummary } from "../../decisions/summary.js";
import { quote } from "../../support/errors.js";
import { formatNumber } from "../format.js";
import type { FactsBlock, Section } from "../report.js";

/** Nothing for a model whose outputs are taken as they are. */
export function decisionSections(decisions: readonly DecisionSummary[] = []): Section[] {
  return decisions.map((decision) => ({
    title: `Decisions for ${quote(decision.target)}`,
    blocks: [{ kind: "facts", facts: factsOf(decision) }],
  }));
}

function factsOf({ calibration, thresholds = [], interval }: DecisionSummary): FactsBlock["facts"] {
  const facts: [string, string][] = [];
  if (calibration !== undefined) {
    const { method, temperature } = calibration;
    facts.push(["calibration", temperature ? `${method} ${formatNumber(temperature)}` : method]);
  }
  for (const { label, rule, value } of thresholds) {
    facts.push(["threshold", `${quote(label)} ${describeThreshold(rule, value)}`]);
  }
  if (interval !== undefined) {
    const margin = interval.margin === null ? "" : `± ${formatNumber(interval.margin)} `;
    facts.push(["interval", `${margin}for a coverage of ${interval.level}`]);
  }
  return facts;
}

function describeThreshold(rule: ThresholdRule, value: number | null): string {
  if (typeof rule === "number") {
    return `from ${rule}`;
  }
  return `${value === null ? "" : `from ${formatNumber(value)}, `}for ${describeGoal(rule)}`;
}

function describeGoal(rule: Exclude<ThresholdRule, number>): string {
  if (typeof rule === "string") {
    return `the best ${rule}`;
  }
  const { costs, precision, recall } = rule;
  if (costs !== undefined) {
    return `the least cost, at ${costs.falsePositive} a false alarm and ${costs.falseNegative} a miss`;
  }
  return precision === undefined ? `a recall of ${recall}` : `a precision of ${precision}`;
}
