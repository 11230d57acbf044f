import { valueAt } from "../../support/lists.js";
import { changeFields } from "./fields.js";
import { newNames } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export const duplicateColumns = defineStatelessTransform({
  name: "duplicateColumns",
  description: "Copies columns. Each copy follows its original.",
  options: () => newNames().describe("The name of each column's copy, as in { original: copy }."),

  columns: (names) => Object.keys(names),
  schema(fields, names) {
    const copies = new Map(Object.entries(names));
    return changeFields(fields, [...copies.keys()], (field) => [
      field,
      { ...field, name: valueAt(copies, field.name) },
    ]);
  },
  apply: (table, names) => Object.entries(names).map(([old, name]) => [name, valueAt(table, old)]),
});
