import { sortedLabels } from "../../data/categories.js";
import { ConfigError, quote } from "../../support/errors.js";
import type { TargetRequest } from "./kind.js";

/** Decides which examples a task learns from, and counts the others. */
export class Exclusion {
  /** By label. */
  readonly counts = new Map<string, number>();

  constructor(private readonly excludes: TargetRequest["excludes"]) {}

  /** Ask once for each example. */
  admits(label: string): boolean {
    const isExcluded = this.excludes?.(label) ?? false;
    if (isExcluded) {
      this.counts.set(label, (this.counts.get(label) ?? 0) + 1);
    }
    return !isExcluded;
  }

  refuseIfNoneLeft(trainingExamples: number): void {
    if (trainingExamples === 0 && this.counts.size > 0) {
      const labels = sortedLabels(this.counts.keys()).map(quote).join(", ");
      throw new ConfigError({
        code: "no-rows",
        path: ["anomaly"],
        message: `no example is left to train on without the classes ${labels}`,
        hint: "Leave at least one of them normal, spelt as the data spells it.",
      });
    }
  }
}
