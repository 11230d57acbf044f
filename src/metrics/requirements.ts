// Reads limits such as `accuracy>=0.85`, `low(recall[yes][Region=*])>0.6` and `drift[Age]<0.2`.

import { escapeControls, quote, UserError } from "../support/errors.js";
import { suggestName } from "../support/suggest.js";
import { classFigureName } from "./names.js";

const COMPARISONS = {
  ">=": (value: number, limit: number): boolean => value >= limit,
  "<=": (value: number, limit: number): boolean => value <= limit,
  ">": (value: number, limit: number): boolean => value > limit,
  "<": (value: number, limit: number): boolean => value < limit,
};

/** Names of targets, classes and columns may hold any character, so the limit is found from the end. */
const EXPRESSION = /^(.*[\w\])])\s*(>=|<=|>|<)\s*([^\s<>]+)$/s;
const END_OF_INTERVAL = /^(low|high)\((.+)\)$/s;
const DRIFT = /^drift(?:\[(.+)\])?$/s;
const SLICE = /^\[([^=]+)=(.*)\]$/s;
export const EVERY = "*";

/** What a model's requirements may name. */
export interface Vocabulary {
  readonly metrics: readonly string[];
  /** By metric, the classes that have it as a figure of their own. */
  readonly classes?: ReadonlyMap<string, readonly string[]>;
}

export interface FigureSubject {
  readonly kind: "figure";
  /** A metric or a class's figure; or that figure of every class. */
  readonly names: readonly string[];
  readonly slice?: { readonly column: string; readonly value: string } | undefined;
  /** The limit is on this end of the confidence interval. */
  readonly end?: "low" | "high" | undefined;
}

export interface DriftSubject {
  readonly kind: "drift";
  readonly column: string;
}

export interface Requirement {
  readonly expression: string;
  readonly subject: FigureSubject | DriftSubject;
  readonly comparison: keyof typeof COMPARISONS;
  readonly limit: number;
}

/** Call it before the work that it judges. */
export function parseRequirement(expression: string, vocabulary: Vocabulary): Requirement {
  const [, subject, comparison, limit] = EXPRESSION.exec(expression.trim()) ?? [];
  if (subject === undefined || !Number.isFinite(Number(limit))) {
    throw new UserError({
      code: "bad-requirement",
      message: `cannot read the requirement ${quote(expression)}`,
      hint:
        "Write a metric, one of >=, <=, > and <, and a number, in quotes to keep the shell " +
        `from redirecting: --require '${escapeControls(vocabulary.metrics[0] ?? "")}>=0.85'.`,
    });
  }
  return {
    expression,
    subject: parseSubject(subject, vocabulary, expression),
    comparison: comparison as Requirement["comparison"],
    limit: Number(limit),
  };
}

/** An undefined value keeps no limit. */
export function keepsLimit({ comparison, limit }: Requirement, value: number | null): boolean {
  return value !== null && COMPARISONS[comparison](value, limit);
}

export function classFigureNames({ classes = new Map() }: Vocabulary): string[] {
  return [...classes].flatMap(([metric, labels]) =>
    labels.map((label: string) => classFigureName(metric, label)),
  );
}

function parseSubject(
  text: string,
  vocabulary: Vocabulary,
  expression: string,
): Requirement["subject"] {
  const drift = DRIFT.exec(text);
  if (drift !== null) {
    return { kind: "drift", column: drift[1] ?? EVERY };
  }
  const [, end, inner = text] = END_OF_INTERVAL.exec(text) ?? [];
  const startsWith = (name: string): boolean => inner === name || inner.startsWith(`${name}[`);
  const metric = vocabulary.metrics.find(startsWith);
  if (metric === undefined) {
    const name = inner.replace(/\[.*/s, "");
    throw new UserError({
      code: "unknown-metric",
      message: `this model has no metric ${quote(name)}, which ${quote(expression)} requires`,
      hint: suggestName(name, vocabulary.metrics),
    });
  }

  // A class comes first, since its label may look like a slice: `recall[<=50K]`.
  const labels = vocabulary.classes?.get(metric) ?? [];
  const choices = labels.length === 0 ? [] : [...labels, EVERY];
  const label = choices.find((one) => startsWith(classFigureName(metric, one)));
  const named = label === undefined ? metric : classFigureName(metric, label);
  const rest = inner.slice(named.length);
  const [, column, value = ""] = SLICE.exec(rest) ?? [];
  if (rest !== "" && (column === undefined || column.includes("]["))) {
    throw unknownClass(rest.replace(/^\[|\](\[.*)?$/gs, ""), { metric, labels, expression });
  }
  return {
    kind: "figure",
    names: label === EVERY ? labels.map((one) => classFigureName(metric, one)) : [named],
    slice: column === undefined ? undefined : { column: column.trim(), value: value.trim() },
    end: end as FigureSubject["end"],
  };
}

function unknownClass(
  label: string,
  { metric, labels, expression }: { metric: string; labels: readonly string[]; expression: string },
): UserError {
  const slices = `For a slice, write ${escapeControls(metric)}[COLUMN=VALUE].`;
  return new UserError({
    code: "unknown-class",
    message: `${quote(metric)} has no figure for a class ${quote(label)}, which ${quote(expression)} requires`,
    hint: labels.length === 0 ? slices : `${suggestName(label, labels)} ${slices}`,
  });
}
