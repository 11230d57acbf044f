import { itemAt } from "../support/lists.js";
import { ratio, sum } from "./arithmetic.js";
import { calibrationOutcomes } from "./calibration.js";
import { classOutcomes, macroAverage, summariseClass } from "./class-outcomes.js";
import { type Confusion, countByClass, matthewsCorrelation } from "./confusion.js";
import { type ClassCurves, rankingCurves } from "./curves.js";
import { type CLASSIFICATION_METRICS, type Metrics, topKMetrics } from "./names.js";
import { NumberList } from "./number-list.js";
import { type Answers, joinOutcomes, meanOutcomes, measureAll, type Outcomes } from "./outcomes.js";
import { type RankingAreas, rankingAreas } from "./ranking.js";

/** One class against all others. */
export interface ClassScores extends RankingAreas {
  readonly label: string;
  /** How many rows truly belong to the class. */
  readonly support: number;
  readonly precision: number | null;
  readonly recall: number | null;
  readonly f1: number | null;
}

export interface ClassificationScores {
  readonly rows: number;
  readonly metrics: Metrics<(typeof CLASSIFICATION_METRICS)[number]> & Metrics;
  /** Whether precision, recall, f1, auc and auprc are the positive class's or a mean of all. */
  readonly average: "binary" | "macro";
  /** Null unless there are two classes. */
  readonly positiveClass: string | null;
  readonly classes: readonly string[];
  readonly perClass: readonly ClassScores[];
  readonly confusion: Confusion;
}

interface Batch {
  readonly truth: Int32Array;
  readonly probabilities: Float32Array | Float64Array;
}

/** Keeps the loss of a certain but wrong answer finite. */
const SMALLEST_PROBABILITY = Number.EPSILON;

/** The loss for the probability that the true class was given. It is finite even for 0. */
export function logLossOf(probability: number): number {
  return -Math.log(Math.max(probability, SMALLEST_PROBABILITY));
}

/** About two pixels of a drawn curve. */
const CURVE_RESOLUTION = 0.005;

/** The index of the class that is predicted for a row of [rows, classes]. */
export type ClassRule = typeof likeliestClass;

/** The index of a row's largest probability; the first of equals. */
export function likeliestClass(
  probabilities: ArrayLike<number>,
  row: number,
  classCount: number,
): number {
  const start = row * classCount;
  let likeliest = 0;
  for (let index = 1; index < classCount; index += 1) {
    if ((probabilities[start + index] ?? 0) > (probabilities[start + likeliest] ?? 0)) {
      likeliest = index;
    }
  }
  return likeliest;
}

/** How many classes come before this one in a row. Of equals, the first comes first. */
function placeOfClass(probabilities: Float32Array | Float64Array, index: number): number {
  const own = itemAt(probabilities, index);
  let place = 0;
  for (let other = 0; other < probabilities.length; other += 1) {
    const probability = probabilities[other] ?? 0;
    place += probability > own || (probability === own && other < index) ? 1 : 0;
  }
  return place;
}

/** Scores a classifier. How the rows are cut into batches changes no result. */
export class ClassificationAccumulator {
  private readonly confusion: number[][];
  // Exact areas under curves need every score.
  private readonly batches: Batch[] = [];
  /** Rows by the place of their true class among the predicted ones. */
  private readonly rowsByPlace: number[];
  private readonly predicted = new NumberList();
  private readonly places = new NumberList();
  private rows = 0;
  private totalLoss = 0;

  /** `positiveClass` matters for two classes only, and defaults to the last. */
  constructor(
    private readonly classes: readonly string[],
    private readonly positiveClass: string | null = null,
    private readonly classOf: ClassRule = likeliestClass,
  ) {
    this.confusion = classes.map(() => classes.map(() => 0));
    this.rowsByPlace = classes.map(() => 0);
  }

  /** `truth` holds class indices; `probabilities` is [rows, classes]. Both are copied. */
  add(truth: ArrayLike<number>, probabilities: Float32Array | Float64Array): void {
    const classCount = this.classes.length;
    if (probabilities.length !== truth.length * classCount) {
      throw new RangeError(
        `expected ${truth.length} × ${classCount} probabilities, received ${probabilities.length}`,
      );
    }
    for (let row = 0; row < truth.length; row += 1) {
      const actual = itemAt(truth, row);
      const counts = this.confusion[actual];
      if (counts === undefined) {
        throw new RangeError(`expected a class index below ${classCount}, received ${actual}`);
      }
      const predicted = this.classOf(probabilities, row, classCount);
      counts[predicted] = itemAt(counts, predicted) + 1;
      const ofRow = probabilities.subarray(row * classCount, (row + 1) * classCount);
      const place = placeOfClass(ofRow, actual);
      this.rowsByPlace[place] = itemAt(this.rowsByPlace, place) + 1;
      this.predicted.push(predicted);
      this.places.push(place);
      const probability = itemAt(ofRow, actual);
      this.totalLoss += logLossOf(probability);
    }
    this.rows += truth.length;
    this.batches.push({ truth: Int32Array.from(truth), probabilities: probabilities.slice() });
  }

  result(): ClassificationScores {
    const counts = countByClass(this.confusion);
    const perClass = counts.map((own, index) => ({
      label: itemAt(this.classes, index),
      support: own.actual,
      ...summariseClass(own, rankingAreas(...this.scoresOf(index, own.actual))),
    }));
    const positive = perClass.length === 2 ? this.positiveOf(perClass) : undefined;
    const { precision, recall, f1, auc, auprc } = positive ?? macroAverage(perClass);
    const { brier = null, ece = null } = measureAll(this.calibration());
    return {
      rows: this.rows,
      metrics: {
        accuracy: ratio(sum(counts.map(({ correct }) => correct)), this.rows),
        precision,
        recall,
        f1,
        mcc: matthewsCorrelation(counts),
        logLoss: ratio(this.totalLoss, this.rows),
        auc,
        auprc,
        brier,
        ece,
        ...this.topKAccuracies(),
      },
      average: positive === undefined ? "macro" : "binary",
      positiveClass: positive?.label ?? null,
      classes: this.classes,
      perClass,
      confusion: this.confusion.map((row) => [...row]),
    };
  }

  /** Of the positive class of two, else of each. A class that no row or every row has gets none. */
  curves(resolution = CURVE_RESOLUTION): ClassCurves[] {
    const positive = this.positiveClass ?? itemAt(this.classes, -1);
    return this.classes.flatMap((label, index) => {
      const support = sum(itemAt(this.confusion, index));
      const isWanted = this.classes.length > 2 || label === positive;
      if (!isWanted || support === 0 || support === this.rows) {
        return [];
      }
      const scores = this.scoresOf(index, support);
      const figures = { label, share: support / this.rows, ...rankingAreas(...scores) };
      return [{ ...figures, ...rankingCurves(...scores, resolution) }];
    });
  }

  answers(): Answers {
    const classCount = this.classes.length;
    const truth = new Float64Array(this.rows);
    const isNarrow = this.batches.every((batch) => batch.probabilities instanceof Float32Array);
    const outputs = new (isNarrow ? Float32Array : Float64Array)(this.rows * classCount);
    let row = 0;
    for (const batch of this.batches) {
      truth.set(batch.truth, row);
      outputs.set(batch.probabilities, row * classCount);
      row += batch.truth.length;
    }
    return { truth, outputs };
  }

  private calibration(): Outcomes {
    const positive = this.classes.indexOf(this.positiveClass ?? itemAt(this.classes, -1));
    return calibrationOutcomes(this.answers(), this.classes.length, positive);
  }

  outcomes(): Outcomes {
    const { classes } = this;
    const answers = this.answers();
    const positive = classes.indexOf(this.positiveClass ?? itemAt(classes, -1));
    const classified = { ...answers, predicted: this.predicted.values };
    const losses = answers.truth.map((actual, row) =>
      logLossOf(answers.outputs[row * classes.length + actual] ?? 0),
    );
    const inTopK = topKMetrics(classes.length).map(({ name, k }) => {
      const hits = this.places.values.map((place) => Number(place < k));
      return meanOutcomes(name, hits);
    });
    return joinOutcomes([
      classOutcomes(classified, classes, classes.length === 2 ? positive : undefined),
      meanOutcomes("logLoss", losses),
      this.calibration(),
      ...inTopK,
    ]);
  }

  private topKAccuracies(): Metrics {
    const entries = topKMetrics(this.classes.length).map(({ name, k }) => {
      return [name, ratio(sum(this.rowsByPlace.slice(0, k)), this.rows)];
    });
    return Object.fromEntries(entries);
  }

  private positiveOf(perClass: readonly ClassScores[]): ClassScores {
    const label = this.positiveClass ?? itemAt(this.classes, -1);
    const positive = perClass.find((scores) => scores.label === label);
    if (positive === undefined) {
      throw new RangeError(`the positive class ${label} is not among the classes`);
    }
    return positive;
  }

  /** A class's probabilities in the rows that belong to it, and in the others. */
  private scoresOf(index: number, support: number): [Float64Array, Float64Array] {
    const positives = new Float64Array(support);
    const negatives = new Float64Array(this.rows - support);
    let positiveCount = 0;
    let negativeCount = 0;
    for (const { truth, probabilities } of this.batches) {
      for (let row = 0; row < truth.length; row += 1) {
        const score = probabilities[row * this.classes.length + index] ?? 0;
        if (truth[row] === index) {
          positives[positiveCount++] = score;
        } else {
          negatives[negativeCount++] = score;
        }
      }
    }
    return [positives, negatives];
  }
}
