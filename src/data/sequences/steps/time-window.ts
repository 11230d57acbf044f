import * as z from "zod";
import { itemAt } from "../../../support/lists.js";
import { type TimeWindow, TimeWindows } from "../../prepare/sequences/time-windows.js";
import { type Piece, wholeSeries } from "../select.js";
import { spanOf, timeSpan } from "./options.js";
import { numberPieces } from "./pieces.js";
import { defineSeriesStep } from "./step.js";

// Steps between two windows are counted when the pieces are cut.
const UNCOUNTED = { count: (): void => undefined };

export const timeWindow = defineSeriesStep({
  name: "timeWindow",
  description: "Cuts each series into windows of a length of time, each of which is an example.",
  options: z.strictObject({
    size: timeSpan.describe("A window's length, such as 6h. One window starts at time 0."),
    every: timeSpan.optional().describe("From one window's start to the next. Defaults to size."),
  }),

  apply(series, options, context) {
    const size = spanOf(options.size, series, context);
    const every = spanOf(options.every ?? options.size, series, context);
    const pieces: Piece[] = [];
    for (const whole of wholeSeries(series)) {
      const grid = { size, every, offset: 0, keepEmpty: false };
      const windows = new TimeWindows<number>(grid, UNCOUNTED);
      const keep = (closed: Iterable<TimeWindow<number>>): void => {
        for (const { members, origin } of closed) {
          pieces.push({ series: whole.series, start: origin, end: origin + members.length });
        }
      };
      for (let row = whole.start; row < whole.end; row++) {
        keep(windows.add(itemAt(series.times, row), row));
      }
      keep(windows.end());
    }
    return numberPieces(series, pieces, "window", context);
  },
});
