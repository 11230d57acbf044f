import { type ConfigPath, escapeControls } from "../support/errors.js";
import { describePath, valueAtPath } from "./paths.js";

const LONGEST_VALUE = 40;

export interface Difference {
  readonly path: ConfigPath;
  /** Undefined where a config lacks the key. */
  readonly before: unknown;
  readonly after: unknown;
}

/** The innermost places at which two configs differ. */
export function differences(before: unknown, after: unknown, path: ConfigPath = []): Difference[] {
  if (!(isContainer(before) && isContainer(after))) {
    return before === after ? [] : [{ path, before, after }];
  }
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...keys].flatMap((key) => {
    const step = Array.isArray(after) ? Number(key) : key;
    return differences(valueAtPath(before, [key]), valueAtPath(after, [key]), [...path, step]);
  });
}

/** Such as `seed (was 1, is 2)`. */
export function describeDifference({ path, before, after }: Difference): string {
  return `${describePath(path)} (was ${describeValue(before)}, is ${describeValue(after)})`;
}

function describeValue(value: unknown): string {
  const text = JSON.stringify(value) ?? "unset";
  return escapeControls(text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text);
}

function isContainer(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}
