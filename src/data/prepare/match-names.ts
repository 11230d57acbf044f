import { itemAt } from "../../support/lists.js";
import { matchNames } from "../column-names.js";
import { type Batches, namesOf, type TypedSource } from "./step.js";

type Rows = Pick<TypedSource, "fields" | "batches">;

/**
 * Respells the columns as `wanted` does. This waits until a name is asked for, since an earlier
 * step may make a column of that very name, which no column of the source must then take.
 */
export function withMatchedNames({ fields, batches }: Rows, wanted: readonly string[]): Rows {
  const names = matchNames(namesOf(fields), wanted);
  if (fields.every(({ name }, index) => name === names[index])) {
    return { fields, batches };
  }
  async function* renamed(): Batches {
    for await (const batch of batches) {
      yield { ...batch, names };
    }
  }
  return {
    fields: fields.map((field, index) => ({ ...field, name: itemAt(names, index) })),
    batches: renamed(),
  };
}
