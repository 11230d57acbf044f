import { isDeepStrictEqual } from "node:util";
import { itemAt } from "../../support/lists.js";
import { matchNames } from "../column-names.js";
import { type Batches, namesOf, type PreparedField } from "./step.js";

/**
 * Respells the columns as `wanted` does. This waits until a name is asked for, since an earlier
 * step may make a column of that very name, which no column of the source must then take.
 */
export function withMatchedNames(
  fields: readonly PreparedField[],
  wanted: readonly string[],
): readonly PreparedField[] {
  const names = matchNames(namesOf(fields), wanted);
  return fields.map((field, index) => ({ ...field, name: itemAt(names, index) }));
}

/** The batches that have rows, with their columns spelt as `names` spells them. */
export async function* namedAs(batches: Batches, names: readonly string[]): Batches {
  for await (const batch of batches) {
    if (batch.rowCount > 0) {
      yield isDeepStrictEqual(batch.names, names) ? batch : { ...batch, names };
    }
  }
}
