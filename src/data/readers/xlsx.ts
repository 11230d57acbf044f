import * as z from "zod";
import { csvOptions } from "./csv.js";
import { defineReader } from "./reader.js";
import { withoutTotalsRow } from "./totals.js";

const xlsxOptions = z.strictObject({
  sheet: z
    .union([z.string().min(1), z.int().positive()])
    .optional()
    .describe("The sheet's name, or its position from 1. Defaults to the first with a table."),
  ...csvOptions.pick({ header: true, columns: true, skipLines: true, keepTotals: true }).shape,
});

export const xlsx = defineReader({
  name: "xlsx",
  description: "One sheet of an Excel workbook.",
  extensions: [".xlsx", ".xlsm"],
  options: xlsxOptions,

  async *read(input, options) {
    const { readSheet } = await import("./xlsx/sheet.js");
    const batches = readSheet(input, options);
    yield* options.keepTotals === true ? batches : withoutTotalsRow(batches, input.log);
  },
});
