import * as z from "zod";
import { blankMatch, faultOfPattern } from "../../support/pattern.js";
import { defineReader } from "./reader.js";
import { encodingOption } from "./text.js";

function groupCount(pattern: string): number {
  const isUsable = faultOfPattern(pattern, "") === undefined;
  return isUsable ? (blankMatch(pattern)?.length ?? 1) - 1 : 0;
}

const regexOptions = z
  .strictObject({
    pattern: z
      .string()
      .refine(
        (pattern) => groupCount(pattern) > 0,
        "expected a JavaScript regular expression with a group, such as (?<name>\\w+)",
      )
      .describe(
        "Must match each whole line. Its named groups, or else all groups, are the columns.",
      ),
    columns: z
      .array(z.string().min(1))
      .min(1)
      .optional()
      .describe("A name for each group, in order."),
    skipLines: z.int().min(0).default(0).describe("How many lines to pass over at the start."),
    encoding: encodingOption,
  })
  .refine(({ pattern, columns }) => !columns || columns.length === groupCount(pattern), {
    path: ["columns"],
    error: "expected one name for each group of the pattern",
  });

export const regex = defineReader({
  name: "regex",
  description: "Lines of text, such as a log, cut up by a regular expression.",
  extensions: [],
  options: regexOptions,

  async *read(input, options) {
    const { readMatches } = await import("./regex-lines.js");
    yield* readMatches(input, options);
  },
});
