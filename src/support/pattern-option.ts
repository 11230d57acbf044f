import * as z from "zod";
import { faultOfPattern } from "./pattern.js";
import type { PatternFlags } from "./pattern-cost.js";

/** A config key that holds a regular expression. */
export function patternOption(flags: PatternFlags, hint?: string): z.ZodString {
  return z.string().superRefine((source, context) => {
    const fault = faultOfPattern(source, flags);
    if (fault !== undefined) {
      const message = `expected a valid regular expression (${fault})`;
      context.addIssue({ code: "custom", message, params: { hint } });
    }
  });
}
