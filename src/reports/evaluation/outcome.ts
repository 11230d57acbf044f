// What every form of report says first: what was scored, and whether it passed.

import { basename } from "node:path";
import type { BaselineComparison, RequirementResult } from "../../metrics/findings.js";
import { countOf, formatCount, formatNumber, scoredNoun } from "../numbers.js";
import { type Phrase, type Sheet, user, type Verdict } from "../sheet.js";
import type { EvaluationReport } from "./forms.js";
import { formatInterval, formatSigned } from "./intervals.js";

/** One thing that can fail a gate. */
export interface Check {
  readonly name: Phrase;
  readonly found: Phrase;
  readonly passed: boolean;
}

export function subjectOf({ model, data, split }: EvaluationReport): Phrase {
  const source = data === "-" ? "standard input" : user(basename(data));
  const rows = split === undefined ? source : [`the ${split} split of `, source];
  return [user(basename(model)), " on ", rows];
}

export function scopeOf({ result }: EvaluationReport): string {
  const skipped = result.rejected === 0 ? "" : `, ${formatCount(result.rejected)} left out`;
  return `${result.task} · ${countOf(result.rows, scoredNoun(result))}${skipped}`;
}

export function checksOf({ result: { requirements, baseline } }: EvaluationReport): Check[] {
  return [...requirements.map(requirementCheck), ...(baseline ? [baselineCheck(baseline)] : [])];
}

function requirementCheck({ expression, value, passed, worst }: RequirementResult): Check {
  // Every digit is shown, because a rounded value can seem to meet a limit that it misses.
  const figure = String(value ?? "n/a");
  const found = worst === undefined ? figure : [figure, " for ", user(worst)];
  return { name: user(expression), found, passed };
}

function baselineCheck(baseline: BaselineComparison): Check {
  const { metric, model, value, baselineValue, difference, interval, passed } = baseline;
  const range = interval === null ? "" : ` (${formatInterval(interval, formatSigned)})`;
  const values = `${formatNumber(value)} against ${formatNumber(baselineValue)}`;
  return {
    name: [user(metric), " no worse than ", user(basename(model))],
    found: `${values}: ${formatSigned(difference)}${range}`,
    passed,
  };
}

/** Undefined if nothing was required. */
export function verdictOf(checks: readonly Check[]): Verdict | undefined {
  const failed = checks.filter(({ passed }) => !passed).length;
  if (failed > 0) {
    return { verdict: `Failed ${failed} of ${countOf(checks.length, "check")}`, tone: "bad" };
  }
  const verdict = `Passed ${checks.length} of ${countOf(checks.length, "check")}`;
  return checks.length === 0 ? undefined : { verdict, tone: "good" };
}

/** The failed ones come first. */
export function checkSheets(checks: readonly Check[]): Sheet[] {
  const ordered = checks.toSorted((left, right) => Number(left.passed) - Number(right.passed));
  const rows = ordered.map(({ name, found, passed }): Phrase[] => [
    passed ? { verdict: "passed", tone: "good" } : { verdict: "failed", tone: "bad" },
    name,
    found,
  ]);
  const columns = ["result", "requirement", "found"].map((title) => ({ title }));
  return rows.length === 0 ? [] : [{ title: "Requirements", columns, rows }];
}
