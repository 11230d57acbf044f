import * as z from "zod";
import { clamp } from "../../support/numbers.js";
import { commonNumberType } from "./fields.js";
import { defineNumberEdit } from "./number-edit.js";
import { columnList } from "./options.js";

export const clip = defineNumberEdit({
  name: "clip",
  description: "Moves each number that lies outside a range to the nearer end of it.",
  options: () =>
    z
      .strictObject({
        columns: columnList.describe("The columns of numbers."),
        min: z.number().optional().describe("The least result."),
        max: z.number().optional().describe("The greatest result."),
      })
      .refine(({ min, max }) => (min ?? max) !== undefined, "give min, max or both")
      .refine(({ min = -Infinity, max = Infinity }) => min <= max, "min is greater than max"),

  typeAfter: (field, { min = 0, max = 0 }) => commonNumberType([field], [min, max]),
  editor({ min = -Infinity, max = Infinity }) {
    return (value) => clamp(value, min, max);
  },
  describe: (value) => `clip(${value})`,
});
