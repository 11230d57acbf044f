import * as z from "zod";
import { itemAt } from "../../../support/lists.js";
import { type Piece, wholeSeries } from "../select.js";
import { spanOf, timeSpan } from "./options.js";
import { numberPieces } from "./pieces.js";
import { defineSeriesStep } from "./step.js";

export const split = defineSeriesStep({
  name: "split",
  description: "Starts a new series wherever time jumps ahead by more than a gap.",
  options: z.strictObject({
    gap: timeSpan.describe("The longest pause within a series, such as 30m."),
  }),

  apply(series, { gap }, context) {
    const longest = spanOf(gap, series, context);
    const { times } = series;
    const pieces: Piece[] = [];
    for (const whole of wholeSeries(series)) {
      let { start } = whole;
      for (let end = start + 1; end <= whole.end; end++) {
        if (end === whole.end || itemAt(times, end) - itemAt(times, end - 1) > longest) {
          pieces.push({ series: whole.series, start, end });
          start = end;
        }
      }
    }
    return numberPieces(series, pieces, "piece", context);
  },
});
