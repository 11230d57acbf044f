import * as z from "zod";
import { itemAt } from "../../support/lists.js";
import { numberColumn } from "../table.js";
import { calculate, keepComplete, OPERATIONS, operationOption, resultType } from "./arithmetic.js";
import { commonNumberType, fieldsNamed, NUMBER_TYPES, sourcesOf } from "./fields.js";
import { newColumnName } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export const combineColumns = defineStatelessTransform({
  name: "combineColumns",
  description:
    "Adds a last column that combines others from left to right. Whole numbers stay whole, except by divide.",
  options: () =>
    z.strictObject({
      columns: z
        .array(z.string())
        .min(2)
        .describe("The operands: columns of numbers, which may repeat."),
      op: operationOption(),
      into: newColumnName(),
    }),
  accepts: NUMBER_TYPES,

  columns: ({ columns }) => columns,
  schema(fields, { columns, op, into }) {
    const operands = fieldsNamed(fields, columns);
    const type = resultType(op, commonNumberType(operands));
    return [...fields, { name: into, type, sources: sourcesOf(operands) }];
  },

  *apply(table, { columns, op, into }, _state, { fields, reject }) {
    const type = resultType(op, commonNumberType(fieldsNamed(fields, columns)));
    const operate = OPERATIONS[op];
    const operands = columns.map((name) => numberColumn(table, name));
    let results = keepComplete(itemAt(operands, 0), operands);
    for (const column of columns.slice(1)) {
      const right = numberColumn(table, column);
      const compute = (left: number, row: number): number => operate(left, itemAt(right, row));
      const describe = (left: number, row: number): string => `${op}(${left}, ${right[row]})`;
      results = calculate(results, { column, type, compute, describe }, reject);
    }
    yield [into, results];
  },
});
