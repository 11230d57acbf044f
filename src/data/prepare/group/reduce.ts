// Rows are sorted by key and reduced as they pass, so no result depends on where they were sorted.

import { quote, UserError } from "../../../support/errors.js";
import { itemAt, valueAt } from "../../../support/lists.js";
import type { Schema } from "../../schema/field.js";
import { originOf, type RawTable, rawColumn, type Table } from "../../table.js";
import { fieldsNamed, type Row, readValid } from "../rows.js";
import { ascending, encodeKey, encodeValue, isMissing } from "../sorting/keys.js";
import type { Entry } from "../sorting/sorter.js";
import type { Batches, PrepareContext, PreparedField } from "../step.js";
import type { Present, Reducer, Reduction } from "./reductions.js";

/** One column of the result. Without a `column`, each row counts as a value. */
export interface Output {
  readonly column: string | undefined;
  readonly reduction: Reduction;
  readonly separator: string;
  readonly field: PreparedField;
}

/** A row's keys as they were written, and what it gives to each output. */
export interface Member extends Row {
  readonly inputs: readonly ([value: Present, cell: string] | null)[];
}

interface Group {
  readonly key: string;
  readonly first: Row;
  readonly states: readonly { readonly reducer: Reducer; count: number }[];
}

export async function* reduceGroups(
  batches: Batches,
  { fields, by, outputs }: { fields: Schema; by: readonly string[]; outputs: readonly Output[] },
  context: PrepareContext,
): AsyncGenerator<Row, void> {
  const read = fieldsNamed(fields, [...by, ...outputs.flatMap(({ column }) => column ?? [])]);
  const keys = ascending(by);
  const members = context.sorter<Member>();
  // By group, output and size: a median is exact without its group ever being in memory.
  const values = context.sorter<Present>();
  for await (const batch of batches) {
    const { raw, table } = readValid(batch, read, context.log);
    for (let row = 0; row < raw.rowCount; row++) {
      const key = encodeKey(table, keys, row);
      const item = memberAt({ raw, table, row }, by, outputs);
      await members.add({ key, rank: "", item });
      for (const [index, input] of item.inputs.entries()) {
        if (input !== null && itemAt(outputs, index).reduction.sorts) {
          await values.add({
            key,
            rank: encodeValue(index) + encodeValue(input[0]),
            item: input[0],
          });
        }
      }
    }
  }

  const sortedValues = values.sorted();
  let group: Group | undefined;
  let merged = 0;
  for await (const { key, item } of members.sorted()) {
    if (group?.key === key) {
      merged += 1;
    } else {
      if (group !== undefined) {
        yield await finish(group, outputs, sortedValues);
      }
      const states = outputs.map(({ reduction, separator }) => ({
        reducer: reduction.start(separator),
        count: 0,
      }));
      group = { key, first: item, states };
    }
    addMember(group, item);
  }
  if (group !== undefined) {
    yield await finish(group, outputs, sortedValues);
  }
  values.close();
  context.count("merged", merged, (rows) => `merged ${rows} into others with the same key`);
}

export function memberAt(
  { raw, table, row }: { raw: RawTable; table: Table; row: number },
  by: readonly string[],
  outputs: readonly Output[],
): Member {
  const cellOf = (column: string): string => itemAt(rawColumn(raw, column), row);
  const inputs = outputs.map(({ column }): Member["inputs"][number] => {
    if (column === undefined) {
      return [1, ""];
    }
    const value = valueAt(table, column)[row];
    return isMissing(value) ? null : [value, cellOf(column)];
  });
  return {
    ...originOf(raw, row),
    canonical: raw.canonical === true,
    cells: by.map(cellOf),
    inputs,
  };
}

function addMember({ states }: Group, { inputs }: Member): void {
  for (const [index, input] of inputs.entries()) {
    if (input !== null) {
      const state = itemAt(states, index);
      state.reducer.add(...input);
      state.count += 1;
    }
  }
}

async function finish(
  { first, states }: Group,
  outputs: readonly Output[],
  sortedValues: AsyncIterator<Entry<Present>, void>,
): Promise<Row> {
  const cells = [...first.cells];
  for (const [index, { reduction, field }] of outputs.entries()) {
    const { reducer, count } = itemAt(states, index);
    for (let left = reduction.sorts ? count : 0; left > 0; left--) {
      const next = await sortedValues.next();
      if (next.done) {
        throw new RangeError("the sorted values ended before their groups");
      }
      reducer.addSorted?.(next.value.item);
    }
    cells.push(toCell(reducer.finish(count), field, first));
  }
  return { cells, file: first.file, line: first.line, canonical: first.canonical };
}

/** Reduces rows that are in memory. `origin` is the row that a message names. */
export function reduceMembers(
  members: readonly Member[],
  outputs: readonly Output[],
  origin: Row,
): string[] {
  return outputs.map(({ reduction, separator, field }, index) => {
    const reducer = reduction.start(separator);
    const inputs = members.map((member) => member.inputs[index]);
    const present = inputs.filter((input) => input !== null && input !== undefined);
    for (const input of present) {
      reducer.add(...input);
    }
    const values = reduction.sorts ? present.map(([value]) => value) : [];
    for (const value of values.sort((left, right) => Number(left > right) - Number(left < right))) {
      reducer.addSorted?.(value);
    }
    return toCell(reducer.finish(present.length), field, origin);
  });
}

function toCell(result: Present, { name, type }: PreparedField, { file, line }: Row): string {
  if (typeof result === "string") {
    return result;
  }
  const largest = type === "long" ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  if (Math.abs(result) > largest) {
    throw new UserError({
      code: "number-too-large",
      at: { file, line },
      message: `for this row's group, ${quote(name)} is too large for the type ${type}`,
      hint:
        type === "long"
          ? "Declare the reduced column double in the schema."
          : "Scale the column down in an earlier step.",
    });
  }
  return Number.isNaN(result) ? "" : String(result);
}
