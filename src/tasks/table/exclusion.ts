import { type RawRows, rowsAt } from "../../data/row-store.js";
import type { Field } from "../../data/schema/field.js";
import { parseTable } from "../../data/schema/parse.js";
import { labelsIn } from "../../data/target.js";
import { valueAt } from "../../support/lists.js";
import type { Exclusion } from "../kinds/exclusion.js";

/** The rows whose label, in `field`, the exclusion admits. */
export async function admittedRows(
  rows: RawRows,
  field: Field,
  exclusion: Exclusion,
): Promise<RawRows> {
  const positions = new Int32Array(rows.rowCount);
  let [kept, position] = [0, 0];
  for await (const raw of rows.batches()) {
    const column = valueAt(parseTable(raw, [field]).table, field.name);
    for (const label of labelsIn(raw, field.name, column)) {
      if (exclusion.admits(label)) {
        positions[kept++] = position;
      }
      position++;
    }
  }
  return rowsAt(rows, positions.subarray(0, kept));
}
