import { itemAt } from "../support/lists.js";

/** The means of an objective's figures over batches. */
export class FigureMeans {
  private readonly sums: Float64Array;
  private batches = 0;

  constructor(private readonly names: readonly string[]) {
    this.sums = new Float64Array(names.length);
  }

  /** One batch's, in the order of the names. */
  add(figures: Float32Array): void {
    const { sums } = this;
    for (let index = 0; index < sums.length; index++) {
      sums[index] = (sums[index] ?? 0) + (figures[index] ?? 0);
    }
    this.batches++;
  }

  /** Since the last call. Empty if there was no batch. */
  take(): Record<string, number> {
    const { sums, batches } = this;
    const names = batches === 0 ? [] : this.names;
    const means = names.map((name, index) => [name, itemAt(sums, index) / batches]);
    sums.fill(0);
    this.batches = 0;
    return Object.fromEntries(means);
  }
}
