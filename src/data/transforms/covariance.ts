import { itemAt } from "../../support/lists.js";

/** The means and covariances of some columns, updated row by row so that batches do not matter. */
export class Covariance {
  /** The rows so far that had no missing value. The others are passed over. */
  count = 0;
  readonly means: Float64Array;
  // [size, size], lower triangle: the sums of products of distances from the means.
  readonly #products: Float64Array;

  constructor(private readonly size: number) {
    this.means = new Float64Array(size);
    this.#products = new Float64Array(size * size);
  }

  addAll(columns: readonly Float64Array[]): void {
    const distances = new Float64Array(this.size);
    for (let row = 0; row < itemAt(columns, 0).length; row++) {
      for (const [index, column] of columns.entries()) {
        distances[index] = itemAt(column, row) - itemAt(this.means, index);
      }
      if (!distances.some(Number.isNaN)) {
        this.#add(distances);
      }
    }
  }

  /** The sample covariance of two columns. */
  between(first: number, second: number): number {
    const position = Math.max(first, second) * this.size + Math.min(first, second);
    return itemAt(this.#products, position) / (this.count - 1);
  }

  #add(distances: Float64Array): void {
    const { size, means } = this;
    const products = this.#products;
    this.count += 1;
    const weight = (this.count - 1) / this.count;
    for (let first = 0; first < size; first++) {
      const distance = distances[first] ?? 0;
      const weighted = distance * weight;
      means[first] = (means[first] ?? 0) + distance / this.count;
      for (let second = 0, at = first * size; second <= first; second++, at++) {
        products[at] = (products[at] ?? 0) + weighted * (distances[second] ?? 0);
      }
    }
  }
}
