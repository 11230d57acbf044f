import * as z from "zod";

export const FORECAST = "forecast";

export const CYCLES = ["day", "week", "year"] as const;

export type Cycle = (typeof CYCLES)[number];

export const forecastOptions = z.strictObject({
  window: z
    .int()
    .min(2)
    .optional()
    .describe("How many steps a forecast looks back. The default follows the time between steps."),
  horizon: z.int().min(1).optional().describe("How many steps ahead to forecast. Default 1."),
  calendar: z
    .array(z.enum(CYCLES))
    .optional()
    .describe("Cycles whose sine and cosine become channels. Defaults to those the data can show."),
  relative: z
    .boolean()
    .optional()
    .describe("Whether the target is scaled by each window's own level and spread. Default true."),
});
