import { itemAt } from "../../support/lists.js";

interface SavedCovariance {
  readonly count: number;
  readonly means: Float64Array;
  readonly products: Float64Array;
}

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
        this.#add(distances, 1);
      }
    }
  }

  /** The sample covariance of two columns. */
  between(first: number, second: number): number {
    const position = Math.max(first, second) * this.size + Math.min(first, second);
    return itemAt(this.#products, position) / (this.count - 1);
  }

  save(): SavedCovariance {
    return { count: this.count, means: this.means, products: this.#products };
  }

  merge({ count, means, products }: SavedCovariance): void {
    if (this.count === 0) {
      this.count = count;
      this.means.set(means);
    } else if (count > 0) {
      const distances = means.map((mean, index) => mean - itemAt(this.means, index));
      this.#add(distances, count);
    }
    for (let at = 0; at < products.length; at++) {
      this.#products[at] = (this.#products[at] ?? 0) + (products[at] ?? 0);
    }
  }

  /** Takes in so many rows that lie at these distances from the means. */
  #add(distances: Float64Array, times: number): void {
    const { size, means } = this;
    const products = this.#products;
    const weight = (this.count * times) / (this.count + times);
    this.count += times;
    for (let first = 0; first < size; first++) {
      const distance = distances[first] ?? 0;
      const weighted = distance * weight;
      means[first] = (means[first] ?? 0) + (distance * times) / this.count;
      for (let second = 0, at = first * size; second <= first; second++, at++) {
        products[at] = (products[at] ?? 0) + weighted * (distances[second] ?? 0);
      }
    }
  }
}
