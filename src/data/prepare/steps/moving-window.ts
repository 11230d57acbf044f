import * as z from "zod";
import { planOutput, reducedColumns, reduceOptions } from "../group/outputs.js";
import { type Member, memberAt, reduceMembers } from "../group/reduce.js";
import { rowAt } from "../rows.js";
import { planWalk, sequenceKeys, type Visitor } from "../sequences/walk.js";
import { definePrepareStep } from "../step.js";

export const movingWindow = definePrepareStep({
  name: "movingWindow",
  description: "Adds to each row reductions of the latest rows of its sequence.",
  options: z.strictObject({
    by: sequenceKeys,
    size: z
      .int()
      .positive()
      .describe("How many rows, the row itself included. A sequence's first rows have fewer."),
    reduce: z.array(reduceOptions).min(1).describe("The columns to add."),
  }),

  columns: ({ by = [], reduce }) => [...by, ...reducedColumns(reduce)],
  plan(before, { by, size, reduce }, context) {
    const outputs = reduce.map((options) => planOutput(before, options, context));

    function visit(): Visitor {
      const latest: Member[] = [];
      return {
        *add(position) {
          if (latest.push(memberAt(position, [], outputs)) > size) {
            latest.shift();
          }
          const row = rowAt(position.raw, position.row);
          yield { ...row, cells: [...row.cells, ...reduceMembers(latest, outputs, row)] };
        },
      };
    }

    const after = [...before, ...outputs.map(({ field }) => field)];
    const reads = reducedColumns(outputs);
    return planWalk({ before, after, by, reads, visit }, context);
  },
});
