import { itemAt, range } from "../../support/lists.js";
import type { Histogram } from "./types.js";

const MOST_BINS = 20;

/** Counts values in bins of equal width, once their range is known. */
export class HistogramCounter implements Histogram {
  readonly edges: readonly number[];
  readonly counts: number[];

  constructor(least: number, most: number, isWhole: boolean) {
    this.edges = isWhole ? wholeEdges(least, most) : evenEdges(least, most);
    this.counts = this.edges.slice(1).map(() => 0);
  }

  addAll(values: Float64Array): void {
    for (const value of values) {
      if (!Number.isNaN(value)) {
        const bin = this.#binOf(value);
        this.counts[bin] = itemAt(this.counts, bin) + 1;
      }
    }
  }

  /** Adds the counts of another with the same edges. */
  merge(counts: readonly number[]): void {
    for (const [bin, count] of counts.entries()) {
      this.counts[bin] = itemAt(this.counts, bin) + count;
    }
  }

  /** Searches the edges, because a division could round a value across one. */
  #binOf(value: number): number {
    let low = 0;
    let high = this.counts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (value >= itemAt(this.edges, middle)) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }
}

/** Each bin spans equally many whole numbers, or an even spread would look like a comb. */
function wholeEdges(least: number, most: number): number[] {
  const span = most - least + 1;
  const width = Math.ceil(span / MOST_BINS);
  return range(Math.ceil(span / width) + 1).map((bin) => least + bin * width);
}

function evenEdges(least: number, most: number): number[] {
  if (least === most) {
    return [least, most];
  }
  // Halved, so that the widest range of doubles does not overflow.
  const halfWidth = (most / 2 - least / 2) / MOST_BINS;
  return [...range(MOST_BINS).map((bin) => 2 * (least / 2 + bin * halfWidth)), most];
}
