import { numberColumn } from "../table.js";
import { changeFields, NUMBER_TYPES } from "./fields.js";
import { columnList } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export function markName(column: string): string {
  return `${column}[missing]`;
}

export const markMissing = defineStatelessTransform({
  name: "markMissing",
  description:
    "Adds a boolean column, Column[missing], after each column of numbers. The gaps themselves stay.",
  options: () => columnList.describe("The columns whose gaps may mean something."),
  accepts: NUMBER_TYPES,

  columns: (names) => names,
  schema: (fields, names) =>
    changeFields(fields, names, (field) => [
      field,
      { name: markName(field.name), type: "boolean", sources: field.sources },
    ]),

  *apply(table, names) {
    for (const name of names) {
      yield [markName(name), numberColumn(table, name).map((value) => Number(Number.isNaN(value)))];
    }
  },
});
