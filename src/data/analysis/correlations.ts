import { itemAt, valueAt } from "../../support/lists.js";
import { Pearson, type SavedPearson } from "./measures.js";
import type { Correlations } from "./types.js";
import type { EncodedBatch } from "./variables.js";

/** Pearson's r of every pair of some columns. */
export class CorrelationMatrix {
  /** The lower triangle, with the diagonal. */
  readonly #pairs: readonly (readonly Pearson[])[];

  constructor(private readonly columns: readonly string[]) {
    this.#pairs = columns.map((_, row) => Array.from({ length: row + 1 }, () => new Pearson()));
  }

  add(batch: EncodedBatch): void {
    const values = this.columns.map((name) => valueAt(batch, name));
    for (const [row, pairs] of this.#pairs.entries()) {
      for (const [column, pair] of pairs.entries()) {
        pair.add(itemAt(values, row), itemAt(values, column));
      }
    }
  }

  save(): SavedPearson[] {
    return this.#pairs.flat().map((pair) => pair.save());
  }

  merge(saved: readonly SavedPearson[]): void {
    for (const [index, pair] of this.#pairs.flat().entries()) {
      pair.merge(itemAt(saved, index));
    }
  }

  finish(): Correlations {
    const { columns } = this;
    const square = columns.map((_, row) => columns.map((_, column) => this.#pair(row, column)));
    return {
      measure: "pearson",
      columns,
      values: square.map((pairs) => pairs.map((pair) => pair.value())),
      rows: square.map((pairs) => pairs.map((pair) => pair.rows)),
    };
  }

  #pair(row: number, column: number): Pearson {
    return itemAt(itemAt(this.#pairs, Math.max(row, column)), Math.min(row, column));
  }
}
