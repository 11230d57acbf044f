import * as z from "zod";
import { OPERATIONS, operationOption, resultType } from "./arithmetic.js";
import { commonNumberType } from "./fields.js";
import { defineNumberEdit } from "./number-edit.js";
import { columnList } from "./options.js";

const DIVISIONS = ["divide", "quotient", "modulus"];

export const math = defineNumberEdit({
  name: "math",
  description: "Combines each number with a constant. Whole numbers stay whole, except by divide.",
  options: () =>
    z
      .strictObject({
        columns: columnList.describe("The columns of numbers."),
        op: operationOption(),
        value: z.number().describe("The second operand."),
      })
      .refine(({ op, value }) => value !== 0 || !DIVISIONS.includes(op), {
        error: "no number can be divided by 0",
        path: ["value"],
      }),

  typeAfter: (field, { op, value }) => resultType(op, commonNumberType([field], [value])),
  editor({ op, value }) {
    const operate = OPERATIONS[op];
    return (number) => operate(number, value);
  },
  describe: (number, { op, value }) => `${op}(${number}, ${value})`,
});
