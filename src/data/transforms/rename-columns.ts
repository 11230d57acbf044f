import { valueAt } from "../../support/lists.js";
import { newNames } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export const renameColumns = defineStatelessTransform({
  name: "renameColumns",
  description: "Gives columns new names, all at once, so two can swap.",
  options: () => newNames().describe("The new name of each column, as in { old: new }."),

  columns: (names) => Object.keys(names),
  schema(fields, names) {
    const renamed = new Map(Object.entries(names));
    return fields.map((field) => ({ ...field, name: renamed.get(field.name) ?? field.name }));
  },
  apply: (table, names) => Object.entries(names).map(([old, name]) => [name, valueAt(table, old)]),
});
