import * as z from "zod";
import { itemAt } from "../../../support/lists.js";
import { keyColumns } from "../options.js";
import { type Row, rowAt } from "../rows.js";
import { planWalk, renumbered, sequenceKeys, type Visitor } from "../sequences/walk.js";
import { definePrepareStep, namesOf, type PreparedField } from "../step.js";

export const offsetSequence = definePrepareStep({
  name: "offsetSequence",
  description: "Gives each row the values of an earlier or a later row of its sequence.",
  options: z.strictObject({
    by: sequenceKeys,
    columns: keyColumns.describe("The columns to move."),
    offset: z.int().describe("1 takes the values of the row before, and -1 of the row after."),
    suffix: z
      .string()
      .min(1)
      .optional()
      .describe("Keeps the columns, and adds the moved ones under names with this ending."),
    edge: z
      .enum(["missing", "trim"])
      .default("missing")
      .describe("Whether a row with no such neighbour gets missing values, or is dropped."),
    step: renumbered,
  }),

  columns: ({ by = [], columns }) => [...by, ...columns],
  plan(before, { by, columns, offset, suffix, edge, step }, context) {
    context.requireColumns(columns);
    const moved = columns.map((name) => namesOf(before).indexOf(name));

    function placed<Item>(own: readonly Item[], taken: (column: number) => Item): Item[] {
      if (suffix !== undefined) {
        return [...own, ...moved.map(taken)];
      }
      return own.map((item, column) => (moved.includes(column) ? taken(column) : item));
    }

    function* combined(row: Row, neighbour: Row | undefined): Generator<Row, void> {
      if (neighbour === undefined && edge === "trim") {
        context.count("dropped", 1, (rows) => `dropped ${rows} at the edge of a sequence`);
        return;
      }
      yield { ...row, cells: placed(row.cells, (column) => neighbour?.cells[column] ?? "") };
    }

    function visit(): Visitor {
      const held: Row[] = [];
      return {
        *add(position) {
          const row = rowAt(position.raw, position.row);
          const earlier = held.push(row) > Math.abs(offset) ? held.shift() : undefined;
          if (offset >= 0) {
            yield* combined(row, earlier);
          } else if (earlier !== undefined) {
            yield* combined(earlier, row);
          }
        },
        *end() {
          for (const row of offset < 0 ? held : []) {
            yield* combined(row, undefined);
          }
        },
      };
    }

    const after = placed(before, (column): PreparedField => {
      const { nullable: _nullable, copyOf: _copyOf, ...field } = itemAt(before, column);
      return { ...field, name: field.name + (suffix ?? "") };
    });
    return planWalk({ before, after, by, step, visit }, context);
  },
});
