import * as z from "zod";
import { wholeSeries } from "../select.js";
import { keepPieces } from "./pieces.js";
import { defineSeriesStep } from "./step.js";

const steps = z.int().positive().optional();

export const trim = defineSeriesStep({
  name: "trim",
  description: "Drops steps at the ends of each series.",
  options: z
    .strictObject({
      start: steps.describe("How many steps to drop at the start."),
      end: steps.describe("How many steps to drop at the end."),
      keepFirst: steps.describe("Of the rest, keeps at most so many from the start."),
      keepLast: steps.describe("Of the rest, keeps at most so many from the end."),
    })
    .refine((options) => Object.values(options).some(Boolean), {
      error: "expected start, end, keepFirst or keepLast",
    })
    .refine(({ keepFirst, keepLast }) => keepFirst === undefined || keepLast === undefined, {
      error: "give keepFirst or keepLast, not both",
      path: ["keepLast"],
    }),

  apply(series, options, context) {
    const { keepFirst = Infinity, keepLast = Infinity } = options;
    const pieces = wholeSeries(series).map((whole) => {
      const start = whole.start + (options.start ?? 0);
      const end = Math.min(whole.end - (options.end ?? 0), start + keepFirst);
      return { series: whole.series, start: Math.max(start, end - keepLast), end };
    });
    const left = pieces.filter(({ start, end }) => start < end);
    return keepPieces(series, left, context);
  },
});
