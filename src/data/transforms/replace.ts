import * as z from "zod";
import { Pattern } from "../../support/pattern.js";
import { patternOption } from "../../support/pattern-option.js";
import { columnList } from "./options.js";
import { defineTextEdit } from "./text-edit.js";

const FLAGS = "gu";
const PATTERN_HINT = "Correct the pattern, or use `text` to find it as it is written.";

export const replace = defineTextEdit({
  name: "replace",
  description: "Replaces every occurrence of a text, or every match of a regular expression.",
  options: () =>
    z
      .strictObject({
        columns: columnList.describe("The columns of text."),
        text: z.string().min(1).optional().describe("The text to find."),
        pattern: patternOption(FLAGS, PATTERN_HINT)
          .min(1)
          .optional()
          .describe("A JavaScript regular expression to find, read with the u flag."),
        with: z
          .string()
          .default("")
          .describe("The replacement. After a pattern, $1 stands for its first group."),
      })
      .refine(
        ({ text, pattern }) => (text === undefined) !== (pattern === undefined),
        "give either text or pattern",
      ),

  editor({ text = "", pattern, with: replacement }) {
    if (pattern === undefined) {
      // A function, so that $ means nothing.
      return (value) => value.replaceAll(text, () => replacement);
    }
    const expression = new Pattern(pattern, FLAGS);
    return (value) => expression.replace(value, replacement);
  },
});
