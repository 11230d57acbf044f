import * as z from "zod";
import { columnList } from "./options.js";
import { defineTextEdit } from "./text-edit.js";

export const append = defineTextEdit({
  name: "append",
  description: "Adds text to the end of each value.",
  options: () =>
    z.strictObject({
      columns: columnList.describe("The columns of text."),
      text: z.string().min(1).describe("What to add."),
    }),
  editor: (options) => (text) => text + options.text,
});
