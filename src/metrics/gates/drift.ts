import { BinCounter, type ColumnStatistics } from "../../data/drift/statistics.js";
import type { Table } from "../../data/table.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { sum } from "../arithmetic.js";
import type { ColumnDrift, Drift } from "../findings.js";

/** The usual mark of a large shift in the population stability index. */
const THRESHOLD = 0.2;
/** The standard normal value that chance exceeds once in 1,000 times. */
const RARE_DEVIATION = 3.09;
/** Stands in for the count of an empty bin, whose logarithm would be infinite. */
const HALF_A_ROW = 0.5;

/** By column. */
export type BinCounts = ReadonlyMap<string, readonly number[]>;

/** Compares the values that pass with those of the training rows. */
export class DriftMeter {
  readonly #counters: ReadonlyMap<string, BinCounter>;

  constructor(readonly statistics: ColumnStatistics) {
    this.#counters = new Map(statistics.columns.map((one) => [one.name, new BinCounter(one)]));
  }

  add(table: Table, badRows: ReadonlyMap<number, unknown>): void {
    for (const [name, column] of table) {
      this.#counters.get(name)?.add(column, badRows);
    }
  }

  save(): BinCounts {
    return new Map([...this.#counters].map(([name, { counts }]) => [name, counts]));
  }

  merge(saved: BinCounts): void {
    for (const [name, { counts }] of this.#counters) {
      for (const [bin, count] of valueAt(saved, name).entries()) {
        counts[bin] = itemAt(counts, bin) + count;
      }
    }
  }

  /** Undefined if none of the columns was seen. */
  result(): Drift | undefined {
    const columns = this.statistics.columns.flatMap(({ name, counts }) => {
      const counter = valueAt(this.#counters, name);
      return sum(counter.counts) > 0 && sum(counts) > 0 ? [compare(name, counts, counter)] : [];
    });
    const [furthest] = columns.sort((one, other) => other.psi - one.psi);
    return furthest && { psi: furthest.psi, threshold: THRESHOLD, columns };
  }
}

function compare(column: string, trained: readonly number[], counter: BinCounter): ColumnDrift {
  const [trainedRows, rows] = [sum(trained), sum(counter.counts)];
  const bins = counter.labels
    .map((label, bin) => ({
      label,
      training: itemAt(trained, bin) / trainedRows,
      current: itemAt(counter.counts, bin) / rows,
    }))
    .filter(({ training, current }) => training + current > 0);
  const terms = bins.map(({ training, current }) => {
    // A bin that is empty only because the rows are few must not seem to have grown.
    const before = training || Math.min(HALF_A_ROW / trainedRows, current);
    const after = current || Math.min(HALF_A_ROW / rows, training);
    return (after - before) * Math.log(after / before);
  });
  const psi = sum(terms);
  const byChance = rareChiSquare(Math.max(bins.length - 1, 1)) * (1 / rows + 1 / trainedRows);
  return { column, psi, drifted: psi > Math.max(THRESHOLD, byChance), bins };
}

/** Wilson and Hilferty's approximation. Without drift, the index is a scaled chi-square. */
function rareChiSquare(degrees: number): number {
  const variance = 2 / (9 * degrees);
  return degrees * (1 - variance + RARE_DEVIATION * Math.sqrt(variance)) ** 3;
}
