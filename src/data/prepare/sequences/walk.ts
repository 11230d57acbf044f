// What the steps along sequences share: each sees one sequence at a time, row by row.

import * as z from "zod";
import { valueAt } from "../../../support/lists.js";
import type { DataLog } from "../../log.js";
import type { Schema } from "../../schema/field.js";
import { parseTable, placeOf, withoutBadRows } from "../../schema/parse.js";
import type { RawTable, Table } from "../../table.js";
import { keyColumns } from "../options.js";
import { type Counter, type Keying, keyedBy } from "../partitioning.js";
import { fieldsNamed, type Row, readValid, toBatches } from "../rows.js";
import { ascending, encodeKey, isMissing } from "../sorting/keys.js";
import { sortRows } from "../sorting/sort-rows.js";
import {
  type Batches,
  computedField,
  namesOf,
  type PlannedStep,
  type PrepareContext,
  type PreparedField,
} from "../step.js";

export const sequenceKeys = keyColumns
  .optional()
  .describe("The columns that say which sequence a row belongs to. All rows form one, if absent.");

export const renumbered = z
  .string()
  .min(1)
  .optional()
  .describe("A column to add or replace, which numbers each sequence's resulting rows from 0.");

/** A row within its batch. `table` holds the columns that the step reads. */
export interface Position {
  readonly raw: RawTable;
  readonly table: Table;
  readonly row: number;
}

interface ResultRow extends Row {
  /** The step numbers start again here. */
  readonly restarts?: boolean;
}

/** Takes the rows of one sequence, and gives those that are settled by then. */
export interface Visitor {
  add(position: Position): Iterable<ResultRow>;
  end?(): Iterable<ResultRow>;
}

interface Walk {
  readonly before: readonly PreparedField[];
  /** The columns of the visitors' rows. */
  readonly after: readonly PreparedField[];
  readonly by: readonly string[] | undefined;
  readonly step?: string | undefined;
  readonly reads?: readonly string[];
  /** Columns in which a missing value makes a bad row. */
  readonly needs?: readonly string[];
  readonly orderBy?: readonly string[];
  readonly counter?: Counter;
  visit(): Visitor;
}

export function planWalk(walk: Walk, context: PrepareContext): PlannedStep {
  const { after, by = [], needs = [], step } = walk;
  context.requireColumns(by);
  const found = step === undefined ? -1 : namesOf(after).indexOf(step);
  const stepIndex = found < 0 ? after.length : found;
  const fields =
    step === undefined
      ? after
      : after.toSpliced(stepIndex, 1, computedField({ name: step, type: "integer" }));

  async function* numbered(batches: Batches): AsyncGenerator<Row, void> {
    let number = 0;
    for await (const row of visited(batches, walk, context)) {
      number = row.restarts ? 0 : number + 1;
      const cells =
        step === undefined ? row.cells : row.cells.toSpliced(stepIndex, 1, String(number));
      yield { ...row, cells };
    }
  }
  const keying = keyedBySequence(by, fieldsNamed(walk.before, [...by, ...needs]), context);
  // Step numbers that replace the counter start again in each sequence.
  const counter = walk.counter?.column === step ? undefined : walk.counter;
  return {
    fields,
    partitioning: { by: "ranges", keying, counter },
    run: (batches) => toBatches(numbered(batches), context.file, fields),
  };
}

async function* visited(
  batches: Batches,
  walk: Walk,
  context: PrepareContext,
): AsyncGenerator<ResultRow, void> {
  const { before, by = [], reads = [], needs = [] } = walk;
  const read = fieldsNamed(before, [...by, ...reads, ...needs]);
  const keys = ascending(by);
  let current: { readonly key: string; readonly visitor: Visitor } | undefined;
  let isFirst = true;
  function* marked(rows: Iterable<ResultRow> = []): Generator<ResultRow, void> {
    for (const row of rows) {
      yield isFirst ? { ...row, restarts: true } : row;
      isFirst = false;
    }
  }

  for await (const batch of gathered(batches, walk, context)) {
    const { raw, table } = readValid(batch, read, context.log);
    for (let row = 0; row < raw.rowCount; row++) {
      const key = encodeKey(table, keys, row);
      if (current?.key !== key) {
        yield* marked(current?.visitor.end?.());
        current = { key, visitor: walk.visit() };
        isFirst = true;
      }
      yield* marked(current.visitor.add({ raw, table, row }));
    }
  }
  yield* marked(current?.visitor.end?.());
}

function gathered(batches: Batches, walk: Walk, context: PrepareContext): Batches {
  const { before, by = [], needs = [], orderBy = [] } = walk;
  const placed = requireValues(batches, fieldsNamed(before, [...by, ...needs]), context);
  if (by.length + orderBy.length === 0) {
    return placed;
  }
  const order = { keys: ascending(by), ranks: ascending(orderBy) };
  async function* sorted(): AsyncGenerator<Row, void> {
    for await (const { item } of sortRows(placed, before, order, context)) {
      yield item;
    }
  }
  return toBatches(sorted(), context.file, before);
}

/** Keeps each sequence whole. Without `by`, all rows have one key. */
export function keyedBySequence(
  by: readonly string[],
  placing: Schema,
  { log }: PrepareContext,
): Keying {
  const keying = keyedBy(ascending(by), fieldsNamed(placing, by), log);
  return (batch) => keying(placedRows(batch, placing, log));
}

export async function* requireValues(
  batches: Batches,
  placing: Schema,
  { log }: PrepareContext,
): Batches {
  for await (const raw of batches) {
    yield placedRows(raw, placing, log);
  }
}

function placedRows(raw: RawTable, placing: Schema, log: DataLog): RawTable {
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
  return withoutBadRows(raw, problems, log);
}
