// Statistics gathered a value at a time, in bounded memory. They depend on the order of the values,
// and never on how those were cut into batches.

import { Moments, type SavedMoments } from "./moments.js";
import { Quantiles, type SavedQuantiles } from "./quantiles.js";

interface SavedNumbers {
  readonly moments: SavedMoments;
  readonly quantiles: SavedQuantiles;
  readonly missing: number;
}

/** All that a normalizer learns from. */
export class NumberSummary {
  readonly moments = new Moments();
  readonly quantiles = new Quantiles();
  #missing = 0;

  addAll(values: Float64Array): void {
    const before = this.moments.count;
    this.moments.addAll(values);
    this.quantiles.addAll(values);
    this.#missing += values.length - (this.moments.count - before);
  }

  save(): SavedNumbers {
    const { moments, quantiles } = this;
    return { moments: moments.save(), quantiles: quantiles.save(), missing: this.#missing };
  }

  merge({ moments, quantiles, missing }: SavedNumbers): void {
    this.moments.merge(moments);
    this.quantiles.merge(quantiles);
    this.#missing += missing;
  }

  /** Counts each missing value as the median, which it returns. */
  fillWithMedian(): number {
    const median = this.quantiles.count === 0 ? 0 : this.quantiles.at(0.5);
    this.moments.add(median, this.#missing);
    this.quantiles.add(median, this.#missing);
    this.#missing = 0;
    return median;
  }
}
