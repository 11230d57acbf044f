import { changeFields } from "./fields.js";
import { columnList } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export const removeColumns = defineStatelessTransform({
  name: "removeColumns",
  description: "Drops columns.",
  options: () => columnList.describe("The columns to drop."),

  columns: (names) => names,
  discarded: (names) => names,
  schema: (fields, names) => changeFields(fields, names, () => []),
  apply: () => [],
});
