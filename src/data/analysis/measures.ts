// How strongly two columns go together. Each measure leaves out the rows where either has no value.

import { valueAt } from "../../support/lists.js";
import { Moments } from "../summaries.js";

/** Takes numbers, or categories numbered from 0, with NaN where there is no value. */
export interface Measure {
  readonly rows: number;
  add(left: Float64Array, right: Float64Array): void;
  /** Null if either column is constant. */
  value(): number | null;
}

/** Pearson's r of two columns of numbers, which must be small enough to square. */
export class Pearson implements Measure {
  rows = 0;
  // Sums are relative to the first pair: an offset costs no digits, and a constant sums to exactly 0.
  #origin = { x: 0, y: 0 };
  #sums = { x: 0, y: 0, xx: 0, yy: 0, xy: 0 };

  add(left: Float64Array, right: Float64Array): void {
    const sums = this.#sums;
    for (let row = 0; row < left.length; row++) {
      const first = left[row] ?? Number.NaN;
      const second = right[row] ?? Number.NaN;
      if (Number.isNaN(first + second)) {
        continue;
      }
      if (this.rows++ === 0) {
        this.#origin = { x: first, y: second };
      }
      const x = first - this.#origin.x;
      const y = second - this.#origin.y;
      sums.x += x;
      sums.y += y;
      sums.xx += x * x;
      sums.yy += y * y;
      sums.xy += x * y;
    }
  }

  value(): number | null {
    const { x, y, xx, yy, xy } = this.#sums;
    const spread = Math.sqrt((xx - (x * x) / this.rows) * (yy - (y * y) / this.rows));
    if (!(spread > 0)) {
      return null;
    }
    const correlation = (xy - (x * y) / this.rows) / spread;
    return Math.max(-1, Math.min(1, correlation));
  }
}

/** The square root of the share of a number's variance that lies between categories. */
export class CorrelationRatio implements Measure {
  readonly #all = new Moments();
  readonly #groups = new Map<number, Moments>();

  get rows(): number {
    return this.#all.count;
  }

  add(categories: Float64Array, numbers: Float64Array): void {
    for (const [row, category] of categories.entries()) {
      const value = numbers[row] ?? Number.NaN;
      if (!Number.isNaN(category + value)) {
        const group = this.#groups.get(category) ?? new Moments();
        this.#groups.set(category, group);
        group.add(value);
        this.#all.add(value);
      }
    }
  }

  value(): number | null {
    const deviation = this.#all.deviation();
    if (this.#groups.size < 2 || deviation === 0) {
      return null;
    }
    let between = 0;
    for (const { mean, count } of this.#groups.values()) {
      between += count * ((mean - this.#all.mean) / deviation) ** 2;
    }
    return Math.min(1, Math.sqrt(between / this.rows));
  }
}

/** Cramér's V of two columns of categories, with no correction for continuity or bias. */
export class CramersV implements Measure {
  rows = 0;
  readonly #table = new Map<number, Map<number, number>>();
  readonly #leftTotals = new Map<number, number>();
  readonly #rightTotals = new Map<number, number>();

  add(left: Float64Array, right: Float64Array): void {
    for (const [row, first] of left.entries()) {
      const second = right[row] ?? Number.NaN;
      if (!Number.isNaN(first + second)) {
        const cells = this.#table.get(first) ?? new Map<number, number>();
        this.#table.set(first, cells);
        increase(cells, second);
        increase(this.#leftTotals, first);
        increase(this.#rightTotals, second);
        this.rows += 1;
      }
    }
  }

  value(): number | null {
    const freedom = Math.min(this.#leftTotals.size, this.#rightTotals.size) - 1;
    if (freedom < 1) {
      return null;
    }
    // Chi-squared over the rows, in the form that needs no visit to empty cells.
    let phiSquared = -1;
    for (const [first, cells] of this.#table) {
      for (const [second, count] of cells) {
        const totals = valueAt(this.#leftTotals, first) * valueAt(this.#rightTotals, second);
        phiSquared += (count * count) / totals;
      }
    }
    return Math.min(1, Math.sqrt(Math.max(0, phiSquared) / freedom));
  }
}

function increase(counts: Map<number, number>, key: number): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
