import * as z from "zod";
import { type Piece, wholeSeries } from "../select.js";
import type { Series } from "../types.js";
import { numberPieces } from "./pieces.js";
import { defineSeriesStep } from "./step.js";

interface Windows {
  readonly size: number;
  readonly every?: number | undefined;
  readonly partial?: boolean | undefined;
}

/** No window spans two series. */
function slidingPieces(
  series: Pick<Series, "offsets">,
  { size, every = 1, partial = false }: Windows,
): Piece[] {
  const pieces: Piece[] = [];
  for (const whole of wholeSeries(series)) {
    for (let start = whole.start; start < whole.end; start += every) {
      if (partial || start + size <= whole.end) {
        pieces.push({ series: whole.series, start, end: Math.min(start + size, whole.end) });
      }
      if (start + size >= whole.end) {
        break;
      }
    }
  }
  return pieces;
}

export const slidingWindow = defineSeriesStep({
  name: "slidingWindow",
  description: "Cuts each series into windows of a number of steps, each of which is an example.",
  options: z.strictObject({
    size: z.int().positive().describe("The steps in a window."),
    every: z.int().positive().default(1).describe("The steps from one window's start to the next."),
    partial: z.boolean().default(false).describe("Keeps a shorter last window."),
  }),

  apply: (series, options, context) =>
    numberPieces(series, slidingPieces(series, options), "window", context),
});
