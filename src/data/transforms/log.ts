import * as z from "zod";
import { defineNumberEdit } from "./number-edit.js";
import { columnList } from "./options.js";

/** Dividing by the log of the base would miss whole results, such as log10(1000). */
const EXACT_BASES = new Map([
  [2, Math.log2],
  [10, Math.log10],
]);

export const log = defineNumberEdit({
  name: "log",
  description: "Replaces each number x with the logarithm of x + offset.",
  options: () =>
    z.strictObject({
      columns: columnList.describe("The columns of numbers."),
      base: z.number().gt(1).optional().describe("By default e."),
      offset: z.number().default(0).describe("Added first. 1 suits counts, which may be 0."),
    }),

  typeAfter: () => "double",
  editor({ base = Math.E, offset }) {
    const exact = EXACT_BASES.get(base);
    if (exact !== undefined) {
      return (value) => exact(value + offset);
    }
    const divisor = Math.log(base);
    // Adding 1 first would lose the digits of a tiny value.
    return (value) => (offset === 1 ? Math.log1p(value) : Math.log(value + offset)) / divisor;
  },
  describe: (value, { offset }) => (offset === 0 ? `log(${value})` : `log(${value} + ${offset})`),
});
