import { hash } from "node:crypto";
import type { Schema } from "../../schema/field.js";
import type { SortKey } from "../options.js";
import { fieldsNamed, type Row, readValid, rowAt } from "../rows.js";
import type { Batches, PrepareContext } from "../step.js";
import { encodeKey } from "./keys.js";
import type { Entry } from "./sorter.js";

export interface NumberedRow extends Row {
  /** Its place among the step's valid rows. */
  readonly position: number;
}

interface Order {
  readonly keys: readonly SortKey[];
  readonly ranks?: readonly SortKey[];
  /** Equal keys need only be adjacent, so a digest may stand for a long one. */
  readonly gathersOnly?: boolean;
}

const DIGEST_LENGTH = 44;

/** The rows by `keys`, then by `ranks`. Entries with equal values of `keys` have the same key. */
export async function* sortRows(
  batches: Batches,
  fields: Schema,
  { keys, ranks = [], gathersOnly = false }: Order,
  context: PrepareContext,
): AsyncGenerator<Entry<NumberedRow>, void> {
  const read = fieldsNamed(
    fields,
    [...keys, ...ranks].map(({ column }) => column),
  );
  const sorter = context.sorter<NumberedRow>();
  let position = 0;
  for await (const batch of batches) {
    const { raw, table } = readValid(batch, read, context.log);
    for (let row = 0; row < raw.rowCount; row++) {
      const key = encodeKey(table, keys, row);
      const item = { ...rowAt(raw, row), position: position++ };
      await sorter.add({
        key: gathersOnly && key.length > DIGEST_LENGTH ? hash("sha256", key, "base64") : key,
        rank: encodeKey(table, ranks, row),
        item,
      });
    }
  }
  yield* sorter.sorted();
}
