// Which mixtures of a row and the reference rows to predict, and how their predictions add up to
// Shapley values. One plan serves every row, so a row's values depend on no other.

import { permutation } from "../../engine/random.js";
import { itemAt, range } from "../../support/lists.js";

/** Predictions for one row. A wide table takes more: two walks from each reference row. */
const BUDGET = 512;

/** A reference row in which the columns ranked below `size` are those of the explained row. */
export interface Mixture {
  readonly reference: number;
  readonly ranks: Int32Array;
  readonly size: number;
}

/** Two mixtures, by position, that differ in one column. */
interface Change {
  readonly column: number;
  readonly from: number;
  readonly to: number;
  readonly weight: number;
}

export class ShapleyPlan {
  /** The reference rows themselves come first. */
  readonly mixtures: Mixture[] = [];
  readonly #changes: Change[] = [];

  constructor(
    private readonly columnCount: number,
    private readonly referenceCount: number,
  ) {
    const ranks = new Int32Array(columnCount);
    for (const reference of range(referenceCount)) {
      this.mixtures.push({ reference, ranks, size: 0 });
    }
    const wholeRow = this.mixtures.push({ reference: 0, ranks, size: 1 }) - 1;
    const isExact = referenceCount * 2 ** columnCount <= BUDGET;
    for (const reference of range(referenceCount)) {
      if (isExact) {
        this.#addEverySubset(reference, wholeRow);
      } else {
        this.#addWalks(reference, wholeRow);
      }
    }
  }

  /** `values` holds the prediction for each mixture. */
  baseline(values: Float64Array): number {
    const total = values.subarray(0, this.referenceCount).reduce((sum, value) => sum + value);
    return total / this.referenceCount;
  }

  contributions(values: Float64Array): Float64Array {
    const totals = new Float64Array(this.columnCount);
    for (const { column, from, to, weight } of this.#changes) {
      const difference = (values[to] ?? Number.NaN) - (values[from] ?? Number.NaN);
      totals[column] = (totals[column] ?? 0) + weight * difference;
    }
    return totals;
  }

  #addEverySubset(reference: number, wholeRow: number): void {
    const columns = range(this.columnCount);
    const everyColumn = 2 ** this.columnCount - 1;
    const holds = (subset: number, column: number): boolean => ((subset >> column) & 1) === 1;
    const positions = [reference];
    for (let subset = 1; subset < everyColumn; subset++) {
      const ranks = Int32Array.from(columns, (column) => (holds(subset, column) ? 0 : 1));
      positions.push(this.mixtures.push({ reference, ranks, size: 1 }) - 1);
    }
    positions.push(wholeRow);
    for (const [subset, from] of positions.entries()) {
      const absent = columns.filter((column) => !holds(subset, column));
      // The share of all orders in which just this subset comes before a column.
      const orders = factorial(this.columnCount - absent.length) * factorial(absent.length - 1);
      const weight = orders / factorial(this.columnCount) / this.referenceCount;
      for (const column of absent) {
        this.#changes.push({ column, from, to: itemAt(positions, subset | (1 << column)), weight });
      }
    }
  }

  /** An order and its reverse together are exact for effects of one column and of two. */
  #addWalks(reference: number, wholeRow: number): void {
    const pairCost = 2 * this.referenceCount * (this.columnCount - 1);
    const pairs = Math.max(1, Math.floor(BUDGET / pairCost));
    const weight = 1 / (2 * pairs * this.referenceCount);
    for (const pair of range(pairs)) {
      const key = { seed: 0, purpose: "explain", step: reference * pairs + pair };
      const forward = permutation(this.columnCount, key);
      for (const order of [forward, forward.slice().reverse()]) {
        const ranks = new Int32Array(this.columnCount);
        let from = reference;
        for (const [rank, column] of order.entries()) {
          ranks[column] = rank;
          const size = rank + 1;
          const to =
            size === this.columnCount
              ? wholeRow
              : this.mixtures.push({ reference, ranks, size }) - 1;
          this.#changes.push({ column, from, to, weight });
          from = to;
        }
      }
    }
  }
}

function factorial(count: number): number {
  return count <= 1 ? 1 : count * factorial(count - 1);
}
