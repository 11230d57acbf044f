import { itemAt } from "../support/lists.js";
import { meanOfDefined, ratio, sum } from "./arithmetic.js";
import { ClassificationAccumulator, type ClassScores, macroAverage } from "./classification.js";
import type { ClassCurves } from "./curves.js";
import type { Metrics, MULTI_LABEL_METRICS } from "./names.js";

export interface MultiLabelScores {
  readonly rows: number;
  readonly metrics: Metrics<(typeof MULTI_LABEL_METRICS)[number]>;
  readonly classes: readonly string[];
  readonly perClass: readonly ClassScores[];
}

/** Scores each label as a classifier of two classes. How the rows are batched changes no result. */
export class MultiLabelAccumulator {
  private readonly byLabel: readonly ClassificationAccumulator[];
  private rows = 0;
  private exactRows = 0;

  constructor(
    private readonly labels: readonly string[],
    private readonly applies: (probability: number, label: number) => boolean,
  ) {
    this.byLabel = labels.map(
      (label, index) =>
        new ClassificationAccumulator([`not ${label}`, label], label, (probabilities, row) =>
          applies(probabilities[2 * row + 1] ?? 0, index) ? 1 : 0,
        ),
    );
  }

  /** Both are [rows, labels], and `answers` holds 0 or 1. */
  add(answers: Float32Array, probabilities: Float32Array): void {
    const width = this.labels.length;
    const rows = answers.length / width;
    const isExact = new Uint8Array(rows).fill(1);
    for (const [label, accumulator] of this.byLabel.entries()) {
      const truth = new Uint8Array(rows);
      const noAndYes = new Float64Array(2 * rows);
      for (let row = 0; row < rows; row++) {
        const probability = itemAt(probabilities, row * width + label);
        truth[row] = itemAt(answers, row * width + label);
        noAndYes[2 * row] = 1 - probability;
        noAndYes[2 * row + 1] = probability;
        if (this.applies(probability, label) !== (truth[row] === 1)) {
          isExact[row] = 0;
        }
      }
      accumulator.add(truth, noAndYes);
    }
    this.rows += rows;
    this.exactRows += isExact.reduce((total, one) => total + one, 0);
  }

  result(): MultiLabelScores {
    const results = this.byLabel.map((accumulator) => accumulator.result());
    const perClass = results.map((one) => itemAt(one.perClass, 1));
    const cells = (actual: number, predicted: number): number =>
      sum(results.map(({ confusion }) => confusion[actual]?.[predicted] ?? 0));
    const [hits, alarms, misses] = [cells(1, 1), cells(0, 1), cells(1, 0)];
    const meanOf = (name: string): number | null =>
      meanOfDefined(results.map(({ metrics }) => metrics[name] ?? null));
    const { precision, recall, f1, auc, auprc } = macroAverage(perClass);
    const metrics = {
      subsetAccuracy: ratio(this.exactRows, this.rows),
      hammingLoss: ratio(alarms + misses, this.rows * this.labels.length),
      microPrecision: ratio(hits, hits + alarms),
      microRecall: ratio(hits, hits + misses),
      microF1: ratio(2 * hits, 2 * hits + alarms + misses),
      precision,
      recall,
      f1,
      logLoss: meanOf("logLoss"),
      auc,
      auprc,
      brier: meanOf("brier"),
      ece: meanOf("ece"),
    };
    return { rows: this.rows, metrics, classes: this.labels, perClass };
  }

  curves(): ClassCurves[] {
    return this.byLabel.flatMap((accumulator) => accumulator.curves());
  }
}
