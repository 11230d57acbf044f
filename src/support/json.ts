import { parseShallowJson } from "./nesting.js";

/** The value of a text, or undefined if it is not JSON or is nested too deep. */
export function tryParseJson(text: string): unknown {
  try {
    return parseShallowJson(text);
  } catch {
    return undefined;
  }
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
