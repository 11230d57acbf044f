import type * as z from "zod";
import { type ConfigPath, type Problem, quote } from "../support/errors.js";
import { isMapping } from "../support/json.js";
import { suggestName } from "../support/suggest.js";
import { validKeysAt } from "./keys.js";
import { describePath, valueAtPath } from "./paths.js";
import type { Part } from "./yaml-text.js";

type Issue = z.core.$ZodIssue;

export interface ConfigProblem extends Problem {
  readonly path: ConfigPath;
  readonly part: Part;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  array: "a list",
  boolean: "true or false",
  int: "a whole number",
  number: "a number",
  object: "a mapping of keys to values",
  record: "a mapping of keys to values",
  string: "text",
};

/** Replaces the issue of a union with those of the alternative that the user came closest to. */
export function flattenIssues(issues: readonly Issue[]): Issue[] {
  return issues.flatMap((issue) => {
    if (issue.code !== "invalid_union" || issue.errors.length === 0) {
      return [issue];
    }
    const closest = issue.errors.reduce((best, next) =>
      closeness(next) > closeness(best) ? next : best,
    );
    const nested = closest.map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] }));
    return flattenIssues(nested);
  });
}

function closeness([issue]: readonly Issue[]): number {
  if (issue === undefined || issue.path.length > 0) {
    return 2;
  }
  const isWrongName = issue.code === "invalid_value" && typeof issue.input === "string";
  const isWrongKind = issue.code === "invalid_type" || issue.code === "invalid_value";
  return isWrongKind && !isWrongName ? 0 : 1;
}

export function issuePath(issue: Issue): ConfigPath {
  return issue.path.filter((key) => typeof key !== "symbol");
}

/** Words one of zod's issues for the person who wrote `values`. */
export function explainIssue(issue: Issue, schema: z.ZodType, values: unknown): ConfigProblem {
  const path = writtenPath(issuePath(issue), values);
  if (issue.code === "unrecognized_keys") {
    const key = issue.keys[0] ?? "";
    return {
      code: "unknown-key",
      path: [...path, key],
      part: "key",
      message: `unknown key ${quote(key)} in ${describePath(path)}`,
      hint: suggestName(key, validKeysAt(schema, path)),
    };
  }

  const value = valueAtPath(values, path);
  const name = describePath(path);
  const problem = { code: "bad-config-value", path, part: "value" } as const;
  if (issue.code === "custom") {
    const hint = String(issue.params?.hint ?? "Correct it.");
    return { ...problem, message: `${issue.message} in ${name}`, hint };
  }
  if (value === undefined) {
    const hint = `Add it, or pass --set '${name}=VALUE'.`;
    return { ...problem, code: "missing-key", message: `${name} is required`, hint };
  }
  if (issue.code === "invalid_value" && typeof value === "string") {
    const hint = suggestName(value, issue.values.map(String));
    return { ...problem, message: `unknown value ${quote(value)} for ${name}`, hint };
  }
  return {
    ...problem,
    message: `${name} must be ${describeExpected(issue)}, but is ${describeValue(value)}`,
    hint: "Correct the value.",
  };
}

/** A short form such as `Age: integer` stands for a mapping whose keys the user never wrote. */
function writtenPath(path: ConfigPath, values: unknown): ConfigPath {
  const parent = valueAtPath(values, path.slice(0, -1));
  const isShortForm = typeof parent === "string" && parent !== path.at(-1);
  return isShortForm ? path.slice(0, -1) : path;
}

function describeExpected(issue: Issue): string {
  switch (issue.code) {
    case "invalid_type":
      return TYPE_NAMES[issue.expected] ?? issue.expected;
    case "invalid_value":
      return `one of ${issue.values.map(describeValue).join(", ")}`;
    case "too_small":
      return describeLimit(issue.inclusive ? "at least" : "above", issue.minimum, issue.origin);
    case "too_big":
      return describeLimit(issue.inclusive ? "at most" : "below", issue.maximum, issue.origin);
    default:
      return `valid (${issue.message})`;
  }
}

function describeLimit(relation: string, limit: number | bigint, origin: string): string {
  const plural = limit === 1 ? "" : "s";
  const unit = { array: ` item${plural} long`, string: ` character${plural} long` }[origin];
  return `${relation} ${limit}${unit ?? ""}`;
}

function describeValue(value: unknown): string {
  if (Array.isArray(value)) {
    return `a list of ${value.length}`;
  }
  if (isMapping(value)) {
    return "a mapping";
  }
  return typeof value === "string" ? quote(value) : String(value ?? "empty");
}
