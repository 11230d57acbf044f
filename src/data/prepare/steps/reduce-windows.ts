import * as z from "zod";
import { fieldNamed } from "../../schema/field.js";
import { formatColumn } from "../../schema/format.js";
import { planOutput, reducedColumns, reduceOptions } from "../group/outputs.js";
import { type Member, memberAt, reduceMembers } from "../group/reduce.js";
import { fieldsNamed, type Row } from "../rows.js";
import { CLOCK_TYPES, lengthOf, span, timeAt } from "../sequences/span.js";
import { type TimeWindow, TimeWindows } from "../sequences/time-windows.js";
import { planWalk, renumbered, sequenceKeys, type Visitor } from "../sequences/walk.js";
import { computedField, definePrepareStep } from "../step.js";

const name = z.string().min(1);

export const reduceWindows = definePrepareStep({
  name: "reduceWindows",
  description: "Makes one row for each window of time in each sequence.",
  options: z.strictObject({
    by: sequenceKeys,
    time: z.string().describe("The column of times, or of whole numbers."),
    size: span.describe("A window's length, such as 1h."),
    every: span.optional().describe("From one window's start to the next. Defaults to size."),
    offset: span.optional().describe("Moves the windows later. Without it, one starts at 0."),
    keepEmpty: z.boolean().default(false).describe("Keeps the empty windows between two rows."),
    start: name.default("windowStart").describe("The column of each window's start."),
    end: name.optional().describe("A column of each window's end, which lies just outside it."),
    reduce: z.array(reduceOptions).min(1).describe("The columns that follow those."),
    step: renumbered,
  }),

  columns: ({ by = [], time, reduce }) => [...by, time, ...reducedColumns(reduce)],
  plan(before, options, context) {
    const { by = [], time, keepEmpty, step } = options;
    context.requireColumns(by);
    context.requireColumns([time], CLOCK_TYPES);
    const clock = fieldNamed(before, time);
    const size = lengthOf(options.size, clock, context);
    const every = lengthOf(options.every ?? size, clock, context);
    const offset = lengthOf(options.offset ?? 0, clock, context);
    const outputs = options.reduce.map((one) => planOutput(before, one, context));
    const bound = computedField({ ...clock, type: clock.type === "time" ? "time" : "long" });
    const boundNames = [options.start, options.end].filter((given) => given !== undefined);

    function* rowsOf(windows: Iterable<TimeWindow<Member>>): Generator<Row, void> {
      for (const { start, members, origin } of windows) {
        const times = Float64Array.of(start, start + size).slice(0, boundNames.length);
        const results = reduceMembers(members, outputs, origin);
        yield { ...origin, cells: [...origin.cells, ...formatColumn(times, bound), ...results] };
      }
    }

    function visit(): Visitor {
      const windows = new TimeWindows<Member>({ size, every, offset, keepEmpty }, context);
      return {
        add: (at) => rowsOf(windows.add(timeAt(at, clock), memberAt(at, by, outputs))),
        end: () => rowsOf(windows.end()),
      };
    }

    const after = [
      ...fieldsNamed(before, by),
      ...boundNames.map((given) => ({ ...bound, name: given })),
      ...outputs.map(({ field }) => field),
    ];
    const reads = reducedColumns(outputs);
    const walk = { before, after, by, step, reads, needs: [time], orderBy: [time], visit };
    return planWalk(walk, context);
  },
});
