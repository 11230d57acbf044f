import { itemAt } from "../support/lists.js";
import { ClassificationAccumulator, type ClassScores } from "./classification.js";
import type { ClassCurves } from "./curves.js";
import { labelOutcomes } from "./label-outcomes.js";
import { type Metrics, MULTI_LABEL_METRICS } from "./names.js";
import { NumberList } from "./number-list.js";
import { measureAll, type Outcomes } from "./outcomes.js";

export interface MultiLabelScores {
  readonly rows: number;
  readonly metrics: Metrics;
  readonly classes: readonly string[];
  readonly perClass: readonly ClassScores[];
}

/** Scores each label as a classifier of two classes. How the rows are batched changes no result. */
export class MultiLabelAccumulator {
  private readonly byLabel: readonly ClassificationAccumulator[];
  private rows = 0;
  private readonly counts = {
    hits: new NumberList(),
    alarms: new NumberList(),
    misses: new NumberList(),
  };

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
    const [hits, alarms, misses] = [
      new Int32Array(rows),
      new Int32Array(rows),
      new Int32Array(rows),
    ];
    for (const [label, accumulator] of this.byLabel.entries()) {
      const truth = new Uint8Array(rows);
      const noAndYes = new Float64Array(2 * rows);
      for (let row = 0; row < rows; row++) {
        const probability = itemAt(probabilities, row * width + label);
        truth[row] = itemAt(answers, row * width + label);
        noAndYes[2 * row] = 1 - probability;
        noAndYes[2 * row + 1] = probability;
        const [isGiven, isTrue] = [this.applies(probability, label), truth[row] === 1];
        hits[row] = itemAt(hits, row) + Number(isGiven && isTrue);
        alarms[row] = itemAt(alarms, row) + Number(isGiven && !isTrue);
        misses[row] = itemAt(misses, row) + Number(!isGiven && isTrue);
      }
      accumulator.add(truth, noAndYes);
    }
    this.rows += rows;
    for (let row = 0; row < rows; row++) {
      this.counts.hits.push(itemAt(hits, row));
      this.counts.alarms.push(itemAt(alarms, row));
      this.counts.misses.push(itemAt(misses, row));
    }
  }

  result(): MultiLabelScores {
    const perClass = this.byLabel.map((accumulator) => itemAt(accumulator.result().perClass, 1));
    const all = measureAll(this.outcomes());
    const metrics = Object.fromEntries(
      MULTI_LABEL_METRICS.map((name) => [name, all[name] ?? null]),
    );
    return { rows: this.rows, metrics, classes: this.labels, perClass };
  }

  outcomes(): Outcomes {
    const { hits, alarms, misses } = this.counts;
    const counts = { hits: hits.values, alarms: alarms.values, misses: misses.values };
    const byLabel = this.byLabel.map((accumulator) => accumulator.outcomes());
    return labelOutcomes(this.labels, byLabel, counts);
  }

  curves(): ClassCurves[] {
    return this.byLabel.flatMap((accumulator) => accumulator.curves());
  }
}
