// The content of statistics.json: how many training rows fell into each bin of each column.

import * as z from "zod";
import { firstAtLeast, itemAt } from "../../support/lists.js";
import type { Column } from "../table.js";

export const STATISTICS_VERSION = 1;

const counts = z.array(z.int().nonnegative());

/** Both have a bin for each entry of their list, one for all other values, and one for the missing. */
const storedColumn = z.union([
  z
    .strictObject({ name: z.string(), cuts: z.array(z.number()), counts })
    .refine((column) => column.counts.length === column.cuts.length + 2),
  z
    .strictObject({ name: z.string(), categories: z.array(z.string()), counts })
    .refine((column) => column.counts.length === column.categories.length + 2),
]);

export const storedStatistics = z.strictObject({
  version: z.literal(STATISTICS_VERSION),
  columns: z.array(storedColumn),
});

export type ColumnStatistics = z.infer<typeof storedStatistics>;
export type Bins = { readonly cuts: number[] } | { readonly categories: string[] };

/** Counts a column's values by bin. */
export class BinCounter {
  readonly counts: number[];
  readonly #cuts: Float64Array;
  readonly #categories: ReadonlyMap<string, number>;

  constructor(private readonly bins: Bins) {
    this.#cuts = Float64Array.from("cuts" in bins ? bins.cuts : []);
    const categories = "categories" in bins ? bins.categories : [];
    this.#categories = new Map(categories.map((category, index) => [category, index]));
    this.counts = new Array<number>(this.#cuts.length + categories.length + 2).fill(0);
  }

  add(column: Column, badRows?: ReadonlyMap<number, unknown>): void {
    const { counts } = this;
    for (let row = 0; row < column.length; row++) {
      if (!badRows?.size || !badRows.has(row)) {
        const bin = this.#binOf(column[row] ?? null);
        counts[bin] = (counts[bin] ?? 0) + 1;
      }
    }
  }

  get labels(): string[] {
    if ("categories" in this.bins) {
      return [...this.bins.categories, "(other)", "(missing)"];
    }
    const { cuts } = this.bins;
    const ranges = cuts.map((cut, index) =>
      index === 0 ? `up to ${cut}` : `${cuts[index - 1]} to ${cut}`,
    );
    return [...ranges, cuts.length === 0 ? "any" : `over ${itemAt(cuts, -1)}`, "(missing)"];
  }

  #binOf(value: number | string | null): number {
    if (typeof value === "string") {
      return this.#categories.get(value) ?? this.counts.length - 2;
    }
    const isMissing = value === null || Number.isNaN(value);
    return isMissing ? this.counts.length - 1 : firstAtLeast(this.#cuts, value);
  }
}
