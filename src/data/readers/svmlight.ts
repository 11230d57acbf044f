import * as z from "zod";
import { MOST_COLUMNS } from "./header.js";
import { defineReader } from "./reader.js";
import { encodingOption } from "./text.js";

export const svmlight = defineReader({
  name: "svmlight",
  description:
    "SVMLight or LIBSVM lines: a label, then index:value for each feature that is not 0.",
  extensions: [".svm", ".svmlight", ".libsvm"],
  options: z.strictObject({
    indices: z
      .strictObject({
        from: z.int().min(0).default(1).describe("The first feature's index."),
        to: z.int().min(0).max(MOST_COLUMNS).describe("The last feature's index."),
      })
      .refine(({ from, to }) => from <= to, "expected from to be at most to")
      .optional()
      .describe("The features. Defaults to all up to the highest index in the file."),
    encoding: encodingOption,
  }),

  async *read(input, options) {
    const { readSparseLines } = await import("./svmlight-lines.js");
    yield* readSparseLines(input, options);
  },
});
