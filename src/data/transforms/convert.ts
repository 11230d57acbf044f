import * as z from "zod";
import { valueAt } from "../../support/lists.js";
import { isText } from "../schema/field.js";
import { formatColumn } from "../schema/format.js";
import { parseTable } from "../schema/parse.js";
import type { Column } from "../table.js";
import { changeFields, fieldsNamed, retyped } from "./fields.js";
import { columnList, stateList } from "./options.js";
import { type DerivedField, defineStatelessTransform, type StepContext } from "./transform.js";

const CURES = {
  text: "Correct the value, or clean it first with replace or mapValues.",
  number: "Correct the value, or change it first with mathFunction or clip.",
};

/** Writes the values as cells and reads those, so that a file's rules are the only ones. */
function converted(
  values: Column,
  from: DerivedField,
  to: DerivedField,
  { rowCount, reject }: StepContext,
): Column {
  const { name } = from;
  const staysNumber = !isText(from.type) && !isText(to.type);
  const raw = {
    file: "",
    names: [name],
    cells: [formatColumn(values, staysNumber ? retyped(from, "double") : from)],
    rowCount,
    lines: new Float64Array(rowCount),
    canonical: !isText(from.type),
  };
  const { table, problems } = parseTable(raw, [to]);
  const hint = staysNumber ? CURES.number : CURES.text;
  for (const [row, { code, message }] of problems) {
    reject(row, { code, column: name, message: `convert to ${to.type}: ${message}`, hint });
  }
  return valueAt(table, name);
}

export const convert = defineStatelessTransform({
  name: "convert",
  description:
    "Changes the type of columns. A value that the new type cannot hold exactly makes a bad row.",
  options: () =>
    z
      .strictObject({
        columns: columnList.describe("The columns to convert."),
        to: z
          .enum(["integer", "long", "double", "boolean", "string", "categorical"])
          .describe("The new type."),
        states: stateList().optional().describe("The only categories allowed, in order."),
      })
      .refine(({ to, states }) => states === undefined || to === "categorical", {
        error: "states are only for to: categorical",
        path: ["states"],
      }),

  columns: ({ columns }) => columns,
  schema: (fields, { columns, to, states }) =>
    changeFields(fields, columns, (field) => retyped(field, to, states)),

  *apply(table, { columns, to, states }, _state, context) {
    for (const field of fieldsNamed(context.fields, columns)) {
      const values = valueAt(table, field.name);
      yield [field.name, converted(values, field, retyped(field, to, states), context)];
    }
  },
});
