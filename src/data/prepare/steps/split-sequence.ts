import * as z from "zod";
import { fieldNamed } from "../../schema/field.js";
import { rowAt } from "../rows.js";
import { CLOCK_TYPES, lengthOf, span, timeAt } from "../sequences/span.js";
import { planWalk, renumbered, sequenceKeys, type Visitor } from "../sequences/walk.js";
import { computedField, definePrepareStep } from "../step.js";

export const splitSequence = definePrepareStep({
  name: "splitSequence",
  description: "Starts a new sequence wherever time jumps ahead by more than a gap.",
  options: z.strictObject({
    by: sequenceKeys,
    time: z.string().describe("The column of times, or of whole numbers."),
    gap: span.describe("The longest pause within a sequence, such as 30m."),
    as: z.string().min(1).default("sequence").describe("A new column that numbers the pieces."),
    step: renumbered,
  }),

  columns: ({ by = [], time }) => [...by, time],
  plan(before, { by, time, gap, as, step }, context) {
    context.requireColumns([time], CLOCK_TYPES);
    const clock = fieldNamed(before, time);
    const longest = lengthOf(gap, clock, context);
    let piece = -1;

    function visit(): Visitor {
      let previous = Number.NEGATIVE_INFINITY;
      return {
        *add(position) {
          const now = timeAt(position, clock);
          const restarts = now - previous > longest;
          previous = now;
          piece += restarts ? 1 : 0;
          const row = rowAt(position.raw, position.row);
          yield { ...row, cells: [...row.cells, String(piece)], restarts };
        },
      };
    }

    const after = [...before, computedField({ name: as, type: "integer" })];
    const counter = { column: as, counts: "values" } as const;
    return planWalk({ before, after, by, step, needs: [time], counter, visit }, context);
  },
});
