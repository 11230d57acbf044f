import * as z from "zod";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { formatColumn } from "../schema/format.js";
import { fieldsNamed, sourcesOf } from "./fields.js";
import { columnList, newColumnName } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export const concatenate = defineStatelessTransform({
  name: "concatenate",
  description:
    "Adds a last column that joins the values of others as text. It is a string column if any of them is.",
  options: () =>
    z.strictObject({
      columns: columnList.min(2).describe("The columns to join, of any type."),
      into: newColumnName(),
      separator: z.string().default("").describe("What goes between the values."),
    }),

  columns: ({ columns }) => columns,
  schema(fields, { columns, into }) {
    const parts = fieldsNamed(fields, columns);
    const type = parts.some((part) => part.type === "string") ? "string" : "categorical";
    return [...fields, { name: into, type, sources: sourcesOf(parts) }];
  },

  *apply(table, { columns, into, separator }, _state, { fields, rowCount }) {
    const parts = fieldsNamed(fields, columns).map((field) =>
      formatColumn(valueAt(table, field.name), field),
    );
    const joined = range(rowCount).map((row) => {
      const texts = parts.map((part) => itemAt(part, row));
      return texts.includes("") ? null : texts.join(separator);
    });
    yield [into, joined];
  },
});
