import { withinMemory } from "../../engine/memory.js";
import { itemAt } from "../../support/lists.js";
import type { DataSplit } from "./kind.js";

/** The examples at the given positions, in that order. */
export function selectExamples(batch: DataSplit, positions: ArrayLike<number>): DataSplit {
  const rows = Array.from(positions);
  function pick<Values extends Float32Array | Float64Array | Uint8Array>(values: Values): Values {
    const width = values.length / Math.max(batch.count, 1);
    const Constructor = values.constructor as new (length: number) => Values;
    const length = rows.length * width;
    const picked = withinMemory(length * values.BYTES_PER_ELEMENT, () => new Constructor(length));
    for (const [index, row] of rows.entries()) {
      picked.set(values.subarray(row * width, (row + 1) * width), index * width);
    }
    return picked;
  }
  const inputs = Object.entries(batch.inputs).map(([name, values]) => [name, pick(values)]);
  return {
    count: rows.length,
    inputs: Object.fromEntries(inputs),
    truth: new Map(Array.from(batch.truth, ([name, values]) => [name, pick(values)])),
    columns: batch.columns.map((cells) => rows.map((row) => itemAt(cells, row))),
    weights: batch.weights && pick(batch.weights),
    originOf: (example) => batch.originOf(itemAt(rows, example)),
  };
}
