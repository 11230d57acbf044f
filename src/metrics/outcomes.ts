// What a model did on each row, kept so that its metrics can be taken again on other choices of rows.

import { ratio } from "./arithmetic.js";

/** What one target's metrics were computed from, row by row. */
export interface Answers {
  /** Class indices, or values in the target's own units. */
  readonly truth: Float64Array;
  /** Probabilities as [rows, classes], or one predicted value for each row. */
  readonly outputs: Float32Array | Float64Array;
}

/** The values of some metrics, if each row counts as often as `counts` says. */
export type Measure = (counts: Uint8Array) => (number | null)[];

/** Intervals, slices and comparisons with a baseline all derive from this. */
export interface Outcomes {
  readonly rows: number;
  /** The metrics, and the figures of each class, such as `recall[yes]`. */
  readonly names: readonly string[];
  /** Roughly the passes over the rows that one measurement takes. */
  readonly passes: number;
  /** Prepares to measure the rows at these positions. Values come in the order of `names`. */
  measureOn(positions: Int32Array): Measure;
}

/** Several sets of metrics of the same rows, as one. */
export function joinOutcomes(parts: readonly Outcomes[]): Outcomes {
  return {
    rows: parts[0]?.rows ?? 0,
    names: parts.flatMap(({ names }) => names),
    passes: parts.reduce((total, { passes }) => total + passes, 0),
    measureOn(positions): Measure {
      const measures = parts.map((part) => part.measureOn(positions));
      return (counts) => ([] as (number | null)[]).concat(...measures.map((one) => one(counts)));
    },
  };
}

/** For metrics that follow from the totals of some numbers that each row has. */
export function summedOutcomes<Column extends string, Name extends string>(
  columns: Readonly<Record<Column, Float64Array>>,
  names: readonly Name[],
  formula: (totals: Record<Column | "rows", number>) => Record<Name, number | null>,
): Outcomes {
  const entries = Object.entries<Float64Array>(columns);
  const rows = entries[0]?.[1].length ?? 0;
  return {
    rows,
    names,
    passes: Math.ceil(entries.length / 3),
    measureOn(positions): Measure {
      const picked = entries.map(([name, values]) => ({ name, values: pick(values, positions) }));
      const totals: Record<string, number> = {};
      return (counts) => {
        totals.rows = countRows(counts);
        for (const { name, values } of picked) {
          totals[name] = weightedSum(values, counts);
        }
        const metrics = formula(totals as Record<Column | "rows", number>);
        return names.map((name) => metrics[name]);
      };
    },
  };
}

/** Each value by name, on every row once. */
export function measureAll({ rows, names, measureOn }: Outcomes): Record<string, number | null> {
  const values = measureOn(allPositions(rows))(new Uint8Array(rows).fill(1));
  return Object.fromEntries(names.map((name, index) => [name, values[index] ?? null]));
}

/** For a metric that is the mean of one number of each row. */
export function meanOutcomes(name: string, values: Float64Array): Outcomes {
  return {
    rows: values.length,
    names: [name],
    passes: 1,
    measureOn(positions): Measure {
      const picked = pick(values, positions);
      return (counts) => [ratio(weightedSum(picked, counts), countRows(counts))];
    },
  };
}

export function allPositions(rows: number): Int32Array {
  return new Int32Array(rows).map((_, row) => row);
}

export function pick(values: Float64Array, positions: Int32Array): Float64Array {
  const picked = new Float64Array(positions.length);
  for (let index = 0; index < positions.length; index++) {
    picked[index] = values[positions[index] ?? 0] ?? 0;
  }
  return picked;
}

function weightedSum(values: Float64Array, counts: Uint8Array): number {
  let total = 0;
  for (let row = 0; row < counts.length; row++) {
    total += (counts[row] ?? 0) * (values[row] ?? 0);
  }
  return total;
}

function countRows(counts: Uint8Array): number {
  let total = 0;
  for (let row = 0; row < counts.length; row++) {
    total += counts[row] ?? 0;
  }
  return total;
}

/** Overwrites `totals` with the sum of the counts of the rows in each slot. */
export function countInto(totals: Int32Array, slots: Int32Array, counts: Uint8Array): void {
  totals.fill(0);
  for (let row = 0; row < counts.length; row++) {
    const slot = slots[row] ?? 0;
    totals[slot] = (totals[slot] ?? 0) + (counts[row] ?? 0);
  }
}
