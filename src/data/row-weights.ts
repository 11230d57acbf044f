import { quote } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { Field } from "./schema/field.js";
import { parseTable, placeOf, type RowProblems } from "./schema/parse.js";
import { numberColumn, type RawTable, rawColumn } from "./table.js";

/** Each row's weight in the loss. A row without a valid one is added to `problems`. */
export function readRowWeights(raw: RawTable, field: Field, problems: RowProblems): Float32Array {
  const weights = new Float32Array(numberColumn(parseTable(raw, [field]).table, field.name));
  const cells = rawColumn(raw, field.name);
  for (const [row, weight] of weights.entries()) {
    const isValid = Number.isFinite(weight) && weight >= 0;
    if (!isValid && !problems.has(row)) {
      const cell = itemAt(cells, row).trim();
      problems.set(row, {
        code: "bad-weight",
        at: placeOf(raw, row, field.name),
        message: cell === "" ? "the weight is missing" : `expected a weight, found ${quote(cell)}`,
        hint: "Write a number from 0 to 3e38. A row of weight 0 adds nothing to the loss.",
      });
    }
  }
  return weights;
}
