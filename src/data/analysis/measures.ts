// How strongly two columns go together. Each measure leaves out the rows where either has no value.

import { valueAt } from "../../support/lists.js";
import { clamp } from "../../support/numbers.js";
import { Moments } from "../summaries/moments.js";

/** Takes numbers, or categories numbered from 0, with NaN where there is no value. */
export interface Measure<Saved = unknown> {
  readonly rows: number;
  add(left: Float64Array, right: Float64Array): void;
  /** Null if either column is constant. */
  value(): number | null;
  save(): Saved;
  merge(saved: Saved): void;
}

export interface SavedPearson {
  readonly rows: number;
  readonly origin: Readonly<Record<"x" | "y", number>>;
  readonly sums: Readonly<Record<"x" | "y" | "xx" | "yy" | "xy", number>>;
}

interface SavedGroups {
  readonly all: SavedMoments;
  readonly groups: readonly (readonly [category: number, SavedMoments])[];
}

type SavedMoments = ReturnType<Moments["save"]>;
type Contingency = ReadonlyMap<number, ReadonlyMap<number, number>>;

/** Pearson's r of two columns of numbers, which must be small enough to square. */
export class Pearson implements Measure<SavedPearson> {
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

  save(): SavedPearson {
    return { rows: this.rows, origin: this.#origin, sums: this.#sums };
  }

  merge({ rows, origin, sums: added }: SavedPearson): void {
    if (rows === 0) {
      return;
    }
    if (this.rows === 0) {
      this.#origin = origin;
    }
    const shiftX = origin.x - this.#origin.x;
    const shiftY = origin.y - this.#origin.y;
    const x = added.x + rows * shiftX;
    const y = added.y + rows * shiftY;
    const sums = this.#sums;
    sums.x += x;
    sums.y += y;
    sums.xx += added.xx + shiftX * (added.x + x);
    sums.yy += added.yy + shiftY * (added.y + y);
    sums.xy += added.xy + shiftX * added.y + shiftY * x;
    this.rows += rows;
  }

  value(): number | null {
    const { x, y, xx, yy, xy } = this.#sums;
    const spread = Math.sqrt((xx - (x * x) / this.rows) * (yy - (y * y) / this.rows));
    if (!(spread > 0)) {
      return null;
    }
    const correlation = (xy - (x * y) / this.rows) / spread;
    return clamp(correlation, -1, 1);
  }
}

/** The square root of the share of a number's variance that lies between categories. */
export class CorrelationRatio implements Measure<SavedGroups> {
  readonly #all = new Moments();
  readonly #groups = new Map<number, Moments>();

  get rows(): number {
    return this.#all.count;
  }

  add(categories: Float64Array, numbers: Float64Array): void {
    for (const [row, category] of categories.entries()) {
      const value = numbers[row] ?? Number.NaN;
      if (!Number.isNaN(category + value)) {
        this.#groupOf(category).add(value);
        this.#all.add(value);
      }
    }
  }

  save(): SavedGroups {
    const groups = [...this.#groups].map(([category, group]) => [category, group.save()] as const);
    return { all: this.#all.save(), groups };
  }

  merge({ all, groups }: SavedGroups): void {
    this.#all.merge(all);
    for (const [category, group] of groups) {
      this.#groupOf(category).merge(group);
    }
  }

  #groupOf(category: number): Moments {
    const group = this.#groups.get(category) ?? new Moments();
    this.#groups.set(category, group);
    return group;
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
export class CramersV implements Measure<Contingency> {
  rows = 0;
  readonly #table = new Map<number, Map<number, number>>();
  readonly #leftTotals = new Map<number, number>();
  readonly #rightTotals = new Map<number, number>();

  add(left: Float64Array, right: Float64Array): void {
    for (const [row, first] of left.entries()) {
      const second = right[row] ?? Number.NaN;
      if (!Number.isNaN(first + second)) {
        this.#count(first, second, 1);
      }
    }
  }

  save(): Contingency {
    return this.#table;
  }

  merge(table: Contingency): void {
    for (const [first, cells] of table) {
      for (const [second, rows] of cells) {
        this.#count(first, second, rows);
      }
    }
  }

  #count(first: number, second: number, rows: number): void {
    const cells = this.#table.get(first) ?? new Map<number, number>();
    this.#table.set(first, cells);
    increase(cells, second, rows);
    increase(this.#leftTotals, first, rows);
    increase(this.#rightTotals, second, rows);
    this.rows += rows;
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

function increase(counts: Map<number, number>, key: number, by: number): void {
  counts.set(key, (counts.get(key) ?? 0) + by);
}
