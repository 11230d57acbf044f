// Examples in memory. Series are stored without padding.

import type { BatchLoopSetup } from "../engine/batch-loop.js";
import { LENGTHS, lengthsOf, offsetsOf } from "../graph/series.js";
import type { Network } from "../nn/network.js";
import { labelBuffer } from "../nn/trace.js";
import { itemAt } from "../support/lists.js";
import type { SeriesLayout } from "./series-layout.js";

/** Each array holds `rows` examples one after another. */
export interface Examples {
  readonly rows: number;
  readonly inputs: Readonly<Record<string, Float32Array | Uint8Array>>;
  /** Class indices, or values. */
  readonly targets: Readonly<Record<string, Int32Array | Float32Array>>;
  /**
   * If the rows are series: the step at which each starts, and then the end of the last. Sequence
   * inputs and per-step targets hold all steps one after another.
   */
  readonly offsets?: Int32Array;
}

export type Role = "inputs" | "targets";

type Values = Float32Array | Int32Array | Uint8Array;

/** The arrays, by the name of the buffer that receives a batch of each. */
export function buffersOf({ inputs, targets }: Examples): Map<string, Values> {
  const labels = Object.entries(targets).map(
    ([name, array]) => [labelBuffer(name), array] as const,
  );
  return new Map<string, Values>([...Object.entries(inputs), ...labels]);
}

/** The examples as a batch loop takes them. */
export function feedsOf(
  source: Examples,
  layout: SeriesLayout | undefined,
): Pick<BatchLoopSetup, "rows" | "examples" | "series"> {
  const { rows, offsets } = source;
  const examples = buffersOf(source);
  // Series of one fixed length are rows like any others.
  if (offsets !== undefined && layout === undefined) {
    examples.set(LENGTHS, lengthsOf(offsets));
  }
  return { rows, examples, series: layout && offsets && { ...layout, offsets } };
}

/** Where the rows lie in one array of the examples. */
export interface RowLayout {
  /** The values of one step, if the array holds steps. */
  readonly stepWidth: number | undefined;
  /** The index of a row's first value. */
  startOf(row: number): number;
}

export function rowLayout(
  { ends }: Network,
  examples: Examples,
  role: Role,
  name: string,
): RowLayout {
  const { rows, offsets } = examples;
  const length = examples[role][name]?.length ?? 0;
  const target = ends?.targets[name];
  const holdsSteps =
    role === "inputs"
      ? ends?.inputs[name]?.sequence !== undefined
      : target !== undefined && "perStep" in target && target.perStep === true;
  if (offsets === undefined || !holdsSteps) {
    return { stepWidth: undefined, startOf: (row) => row * (length / rows) };
  }
  const stepWidth = length / itemAt(offsets, rows);
  return { stepWidth, startOf: (row) => itemAt(offsets, row) * stepWidth };
}

/** A copy of these rows, in this order. */
export function selectRows(
  network: Network,
  examples: Examples,
  rows: readonly number[],
): Examples {
  function select<Chosen extends Role>(role: Chosen): Examples[Chosen] {
    const entries = Object.entries<Values>(examples[role]).map(([name, values]) => {
      const { startOf } = rowLayout(network, examples, role, name);
      const parts = rows.map((row) => values.subarray(startOf(row), startOf(row + 1)));
      const starts = offsetsOf(parts.map(({ length }) => length));
      const joined = new (values.constructor as new (length: number) => Values)(itemAt(starts, -1));
      for (const [index, part] of parts.entries()) {
        joined.set(part, starts[index]);
      }
      return [name, joined];
    });
    return Object.fromEntries(entries);
  }
  const lengths = examples.offsets && lengthsOf(examples.offsets);
  return {
    rows: rows.length,
    inputs: select("inputs"),
    targets: select("targets"),
    offsets: lengths && offsetsOf(rows.map((row) => itemAt(lengths, row))),
  };
}
