import * as z from "zod";
import { type Row, rowAt } from "../rows.js";
import { planWalk, sequenceKeys, type Visitor } from "../sequences/walk.js";
import { definePrepareStep } from "../step.js";

const length = z.int().nonnegative();

export const filterSequences = definePrepareStep({
  name: "filterSequences",
  description: "Keeps the sequences whose number of rows is allowed.",
  options: z
    .strictObject({
      by: sequenceKeys,
      minLength: length.optional().describe("The fewest rows."),
      maxLength: length.optional().describe("The most rows."),
      exceptLengths: z.array(length).optional().describe("Further lengths to drop."),
    })
    .refine(
      (given) => (given.minLength ?? given.maxLength ?? given.exceptLengths) !== undefined,
      "give minLength, maxLength or exceptLengths",
    ),

  columns: ({ by = [] }) => by,
  plan(before, { by, minLength = 0, maxLength, exceptLengths = [] }, context) {
    const isAllowed = (count: number): boolean =>
      count >= minLength && count <= (maxLength ?? count) && !exceptLengths.includes(count);
    // All longer sequences share one fate, so their rows need not wait.
    const longestInDoubt = maxLength ?? Math.max(minLength, ...exceptLengths);

    function visit(): Visitor {
      const held: Row[] = [];
      let count = 0;
      function release(): Row[] {
        const rows = held.splice(0);
        if (isAllowed(count)) {
          return rows;
        }
        context.count(
          "dropped",
          rows.length,
          (all) => `dropped ${all} for their sequence's length`,
        );
        return [];
      }
      return {
        add({ raw, row }) {
          held.push(rowAt(raw, row));
          count += 1;
          return count > longestInDoubt ? release() : [];
        },
        end: release,
      };
    }

    return planWalk({ before, after: before, by, visit }, context);
  },
});
