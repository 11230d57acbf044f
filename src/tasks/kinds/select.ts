import { pickRows } from "../../data/table.js";
import { withinMemory } from "../../engine/memory.js";
import { itemAt } from "../../support/lists.js";
import type { DataSplit } from "./kind.js";

type Numbers = Float32Array | Float64Array | Uint8Array;

/** How a list is dealt to examples: equally, or with `offsets` equally to their steps. */
interface Layout {
  readonly count: number;
  readonly offsets?: Int32Array | undefined;
}

/** The examples at the given positions, in that order. */
export function selectExamples(batch: DataSplit, positions: ArrayLike<number>): DataSplit {
  const rows = Array.from(positions);
  const { count, offsets, keys, staticInputs, truthPerStep, columnsPerStep } = batch;
  const layout = (isPerStep = false): Layout => (isPerStep ? { count, offsets } : { count });
  const inputs = Object.entries(batch.inputs).map(([name, values]) => [
    name,
    pickValues(values, layout(!staticInputs?.includes(name)), rows),
  ]);
  const truth = Array.from(batch.truth, ([name, values]): [string, Float64Array] => [
    name,
    pickValues(values, layout(truthPerStep), rows),
  ]);
  const columns = batch.columns.map((cells) =>
    rows.flatMap((row) => cells.slice(...spanOf(cells.length, layout(columnsPerStep), row))),
  );
  return {
    count: rows.length,
    inputs: Object.fromEntries(inputs),
    truth: new Map(truth),
    columns,
    sources: batch.sources && pickRows(batch.sources, rows),
    weights: batch.weights && pickValues(batch.weights, layout(), rows),
    ...(offsets && {
      offsets: pickOffsets(offsets, rows),
      keys: keys && rows.map((row) => itemAt(keys, row)),
      staticInputs,
      truthPerStep,
      columnsPerStep,
    }),
    originOf: (example) => batch.originOf(itemAt(rows, example)),
  };
}

/** One example's part of a list, not copied. */
export function valuesOf<Values extends Numbers>(
  values: Values,
  layout: Layout,
  example: number,
): Values {
  return values.subarray(...spanOf(values.length, layout, example)) as Values;
}

export function pickValues<Values extends Numbers>(
  values: Values,
  layout: Layout,
  examples: readonly number[],
): Values {
  let length = 0;
  for (const example of examples) {
    const [start, end] = spanOf(values.length, layout, example);
    length += end - start;
  }
  const Constructor = values.constructor as new (length: number) => Values;
  const picked = withinMemory(length * values.BYTES_PER_ELEMENT, () => new Constructor(length));
  let filled = 0;
  for (const example of examples) {
    const part = valuesOf(values, layout, example);
    picked.set(part, filled);
    filled += part.length;
  }
  return picked;
}

function spanOf(length: number, { count, offsets }: Layout, example: number): [number, number] {
  const unitAt = (index: number): number => (offsets ? itemAt(offsets, index) : index);
  const width = length / Math.max(unitAt(count), 1);
  return [unitAt(example) * width, unitAt(example + 1) * width];
}

function pickOffsets(offsets: Int32Array, examples: readonly number[]): Int32Array {
  const picked = new Int32Array(examples.length + 1);
  for (const [index, example] of examples.entries()) {
    const length = itemAt(offsets, example + 1) - itemAt(offsets, example);
    picked[index + 1] = itemAt(picked, index) + length;
  }
  return picked;
}
