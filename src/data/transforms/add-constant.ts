import * as z from "zod";
import type { ColumnType } from "../schema/field.js";
import { commonNumberType } from "./fields.js";
import { newColumnName } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

function typeOf(value: string | number | boolean): ColumnType {
  if (typeof value === "number") {
    return commonNumberType([], [value]);
  }
  return typeof value === "string" ? "categorical" : "boolean";
}

export const addConstant = defineStatelessTransform({
  name: "addConstant",
  description: "Adds a last column that has one value in every row.",
  options: () =>
    z.strictObject({
      into: newColumnName(),
      value: z
        .union([z.string().min(1), z.number(), z.boolean()])
        .describe("Text, a number, true or false. The column's type follows from it."),
    }),

  columns: () => [],
  schema: (fields, { into, value }) => [
    ...fields,
    { name: into, type: typeOf(value), sources: [] },
  ],

  *apply(_table, { into, value }, _state, { rowCount }) {
    if (typeof value === "string") {
      yield [into, new Array<string>(rowCount).fill(value)];
    } else {
      yield [into, new Float64Array(rowCount).fill(Number(value))];
    }
  },
});
