import * as z from "zod";
import { numberColumn } from "../table.js";
import { changeFields, NUMBER_TYPES, retyped } from "./fields.js";
import { columnList, stateList } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export const fromInteger = defineStatelessTransform({
  name: "fromInteger",
  description: "Replaces each position, counted from 0, with its category.",
  options: () =>
    z.strictObject({
      columns: columnList.describe("The columns of positions."),
      states: stateList().describe("The categories, in order."),
    }),
  accepts: NUMBER_TYPES,

  columns: ({ columns }) => columns,
  schema: (fields, { columns, states }) =>
    changeFields(fields, columns, (field) => retyped(field, "categorical", states)),

  *apply(table, { columns, states }, _state, { reject }) {
    for (const column of columns) {
      const categories = Array.from(numberColumn(table, column), (position, row) => {
        const state = states[position] ?? null;
        if (state === null && !Number.isNaN(position)) {
          reject(row, {
            code: "unknown-state",
            column,
            message: `fromInteger expected a whole number from 0 to ${states.length - 1}, found ${position}`,
            hint: "Correct the value, or list more states.",
          });
        }
        return state;
      });
      yield [column, categories];
    }
  },
});
