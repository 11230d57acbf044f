import * as z from "zod";
import { columnList } from "./options.js";
import { defineTransform } from "./transform.js";

export const removeColumns = defineTransform({
  name: "removeColumns",
  description: "Drops columns.",
  options: columnList.describe("The columns to drop."),
  state: z.null(),
  examples: [["colour"], ["size", "weight"]],
  discards: true,

  columns: (names) => names,
  fit: () => null,
  schema: (fields, names) => fields.filter((field) => !names.includes(field.name)),
  apply: () => [],
});
