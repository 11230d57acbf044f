// A sequence is a run of adjacent rows with one key, a row for each step, numbered from 0.

import * as z from "zod";
import { ConfigError, quote } from "../../../support/errors.js";
import { valueAt } from "../../../support/lists.js";
import type { Schema } from "../../schema/field.js";
import { parseTable, placeOf, withoutBadRows } from "../../schema/parse.js";
import { keyColumns, sortKeys } from "../options.js";
import { fieldsNamed, type Row, toBatches } from "../rows.js";
import { ascending, isMissing } from "../sorting/keys.js";
import { sortRows } from "../sorting/sort-rows.js";
import {
  type Batches,
  computedField,
  definePrepareStep,
  namesOf,
  type PrepareContext,
} from "../step.js";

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
  }),

  plan(before, options, context) {
    const { orderBy: ranks = [] } = options;
    const placing = [...options.by, ...ranks.map(({ column }) => column)];
    context.requireColumns(placing);
    const fields = [...before, computedField({ name: options.step, type: "integer" })];

    async function* numbered(batches: Batches): AsyncGenerator<Row, void> {
      const placed = requireValues(batches, fieldsNamed(before, placing), context);
      const order = { keys: ascending(options.by), ranks };
      let current: string | undefined;
      let number = 0;
      for await (const { key, item } of sortRows(placed, before, order, context)) {
        number = key === current ? number + 1 : 0;
        current = key;
        yield { ...item, cells: [...item.cells, String(number)] };
      }
    }

    return { fields, run: (batches) => toBatches(numbered(batches), context.file, fields) };
  },
});

export const fromSequence = definePrepareStep({
  name: "fromSequence",
  description: "Makes plain rows of sequences: in order of key and step, without the step numbers.",
  options: z.strictObject({ by, step }),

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

    async function* flattened(batches: Batches): AsyncGenerator<Row, void> {
      const placed = requireValues(
        batches,
        fieldsNamed(before, [...options.by, options.step]),
        context,
      );
      const order = { keys: ascending(options.by), ranks: ascending([options.step]) };
      for await (const { item } of sortRows(placed, before, order, context)) {
        yield { ...item, cells: item.cells.toSpliced(stepIndex, 1) };
      }
    }

    return { fields, run: (batches) => toBatches(flattened(batches), context.file, fields) };
  },
});

async function* requireValues(batches: Batches, placing: Schema, { log }: PrepareContext): Batches {
  for await (const raw of batches) {
    const { table, problems } = parseTable(raw, placing);
    for (const { name } of placing) {
      for (let row = 0; row < raw.rowCount; row++) {
        if (isMissing(valueAt(table, name)[row]) && !problems.has(row)) {
          problems.set(row, {
            code: "missing-value",
            at: placeOf(raw, row, name),
            message: "the value is missing, so the row has no place in a sequence",
            hint: "Fill it in, or put dropMissing before this step.",
          });
        }
      }
    }
    yield withoutBadRows(raw, problems, log);
  }
}
