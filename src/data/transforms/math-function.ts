import * as z from "zod";
import { round } from "../expressions/maths.js";
import { commonNumberType } from "./fields.js";
import { defineNumberEdit } from "./number-edit.js";
import { columnList } from "./options.js";

const KEEPING_WHOLE = {
  abs: Math.abs,
  ceil: Math.ceil,
  floor: Math.floor,
  round: (value: number) => round(value),
  sign: Math.sign,
  trunc: Math.trunc,
};

const FUNCTIONS = {
  ...KEEPING_WHOLE,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  log10: Math.log10,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
};

export const mathFunction = defineNumberEdit({
  name: "mathFunction",
  description: "Applies a function to each number.",
  options: () =>
    z.strictObject({
      columns: columnList.describe("The columns of numbers."),
      function: z
        .enum(Object.keys(FUNCTIONS) as (keyof typeof FUNCTIONS)[])
        .describe("Angles are in radians, log is natural, and round takes a half away from 0."),
    }),

  typeAfter: (field, options) =>
    options.function in KEEPING_WHOLE ? commonNumberType([field]) : "double",
  editor: (options) => FUNCTIONS[options.function],
  describe: (value, options) => `${options.function}(${value})`,
});
