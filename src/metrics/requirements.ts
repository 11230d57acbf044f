import { escapeControls, quote, UserError } from "../support/errors.js";
import { suggestName } from "../support/suggest.js";
import type { RequirementResult } from "./findings.js";
import type { Metrics } from "./names.js";

const COMPARISONS = {
  ">=": (value: number, limit: number): boolean => value >= limit,
  "<=": (value: number, limit: number): boolean => value <= limit,
  ">": (value: number, limit: number): boolean => value > limit,
  "<": (value: number, limit: number): boolean => value < limit,
};

/** A metric may follow a target's name and a dot, and that name may hold any character. */
const EXPRESSION = /^\s*((?:.+\.)?\w+)\s*(>=|<=|>|<)\s*([^\s<>]+)\s*$/s;

/** A limit that a metric must keep, such as `accuracy>=0.85`. */
export interface Requirement {
  readonly expression: string;
  readonly metric: string;
  readonly comparison: keyof typeof COMPARISONS;
  readonly limit: number;
}

/** Reads an expression about one of `metricNames`. Call it before the work that it judges. */
export function parseRequirement(expression: string, metricNames: readonly string[]): Requirement {
  const [, metric, comparison, limit] = EXPRESSION.exec(expression) ?? [];
  if (metric === undefined || !Number.isFinite(Number(limit))) {
    throw new UserError({
      code: "bad-requirement",
      message: `cannot read the requirement ${quote(expression)}`,
      hint:
        "Write a metric, one of >=, <=, > and <, and a number, in quotes to keep the shell " +
        `from redirecting: --require '${escapeControls(metricNames[0] ?? "")}>=0.85'.`,
    });
  }
  if (!metricNames.includes(metric)) {
    throw new UserError({
      code: "unknown-metric",
      message: `this model has no metric ${quote(metric)}, which ${quote(expression)} requires`,
      hint: suggestName(metric, metricNames),
    });
  }
  return {
    expression,
    metric,
    comparison: comparison as Requirement["comparison"],
    limit: Number(limit),
  };
}

/** An undefined metric fails every requirement. */
export function checkRequirement(requirement: Requirement, metrics: Metrics): RequirementResult {
  const { expression, metric, comparison, limit } = requirement;
  const value = metrics[metric] ?? null;
  return { expression, value, passed: value !== null && COMPARISONS[comparison](value, limit) };
}
