// A sequence is a run of adjacent rows with one key, a row for each step, numbered from 0.

import * as z from "zod";
import { ConfigError, quote } from "../../../support/errors.js";
import { keyColumns, sortKeys } from "../options.js";
import type { Counter } from "../partitioning.js";
import { fieldsNamed, type Row, toBatches } from "../rows.js";
import { keyedBySequence, requireValues } from "../sequences/walk.js";
import { ascending } from "../sorting/keys.js";
import { sortRows } from "../sorting/sort-rows.js";
import { type Batches, computedField, definePrepareStep, namesOf } from "../step.js";

const by = keyColumns.describe("The columns that say which sequence a row belongs to.");
const step = z.string().min(1).default("step").describe("The column of step numbers.");

export const toSequence = definePrepareStep({
  name: "toSequence",
  description: "Gathers the rows of each key, puts them in order, and numbers them from 0.",
  options: z.strictObject({
    by,
    orderBy: sortKeys
      .optional()
      .describe("The order within a sequence. That of the rows, if absent."),
    step,
    sequence: z.string().min(1).optional().describe("A new column that numbers the sequences."),
  }),

  columns: (options) => [...options.by, ...(options.orderBy ?? []).map(({ column }) => column)],
  plan(before, options, context) {
    const { orderBy: ranks = [] } = options;
    const placing = [...options.by, ...ranks.map(({ column }) => column)];
    context.requireColumns(placing);
    const added = [options.step, options.sequence].filter((name) => name !== undefined);
    const fields = [...before, ...added.map((name) => computedField({ name, type: "integer" }))];

    async function* numbered(batches: Batches): AsyncGenerator<Row, void> {
      const placed = requireValues(batches, fieldsNamed(before, placing), context);
      const order = { keys: ascending(options.by), ranks };
      let current: string | undefined;
      let number = 0;
      let sequence = -1;
      for await (const { key, item } of sortRows(placed, before, order, context)) {
        number = key === current ? number + 1 : 0;
        sequence += key === current ? 0 : 1;
        current = key;
        const numbers = [number, sequence].slice(0, added.length);
        yield { ...item, cells: [...item.cells, ...numbers.map(String)] };
      }
    }

    const keying = keyedBySequence(options.by, fieldsNamed(before, placing), context);
    const counter: Counter | undefined =
      options.sequence === undefined ? undefined : { column: options.sequence, counts: "values" };
    return {
      fields,
      partitioning: { by: "ranges", keying, counter },
      run: (batches) => toBatches(numbered(batches), context.file, fields),
    };
  },
});

export const fromSequence = definePrepareStep({
  name: "fromSequence",
  description: "Makes plain rows of sequences: in order of key and step, without the step numbers.",
  options: z.strictObject({ by, step }),

  columns: (options) => [...options.by, options.step],
  plan(before, options, context) {
    context.requireColumns(options.by);
    context.requireColumns([options.step], ["integer", "long"]);
    if (options.by.includes(options.step)) {
      throw new ConfigError({
        code: "bad-config-value",
        path: [...context.path, "by"],
        message: `${quote(options.step)} holds the step numbers, and cannot also be a key`,
        hint: "Take it out of `by`.",
      });
    }
    const stepIndex = namesOf(before).indexOf(options.step);
    const fields = before.toSpliced(stepIndex, 1);
    const placing = fieldsNamed(before, [...options.by, options.step]);

    async function* flattened(batches: Batches): AsyncGenerator<Row, void> {
      const placed = requireValues(batches, placing, context);
      const order = { keys: ascending(options.by), ranks: ascending([options.step]) };
      for await (const { item } of sortRows(placed, before, order, context)) {
        yield { ...item, cells: item.cells.toSpliced(stepIndex, 1) };
      }
    }

    const keying = keyedBySequence(options.by, placing, context);
    return {
      fields,
      partitioning: { by: "ranges", keying },
      run: (batches) => toBatches(flattened(batches), context.file, fields),
    };
  },
});
