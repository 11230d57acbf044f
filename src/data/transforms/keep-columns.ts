import { columnList } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export const keepColumns = defineStatelessTransform({
  name: "keepColumns",
  description: "Drops every column but these, which stay in their order in the table.",
  options: () => columnList.describe("The columns to keep."),
  arranges: true,

  columns: (kept) => kept,
  discarded: (kept, names) => names.filter((name) => !kept.includes(name)),
  schema: (fields, kept) => fields.filter(({ name }) => kept.includes(name)),
  apply: () => [],
});
