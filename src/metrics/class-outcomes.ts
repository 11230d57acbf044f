// The classification metrics for rows that count any number of times.

import { itemAt, range } from "../support/lists.js";
import { meanOfDefined, ratio, sum } from "./arithmetic.js";
import { type ClassCounts, matthewsCorrelation } from "./confusion.js";
import { classFigureName, classFiguresOf } from "./names.js";
import { type Answers, countInto, type Measure, type Outcomes, pick } from "./outcomes.js";
import type { RankingAreas } from "./ranking.js";
import { weightedRanking } from "./weighted-ranking.js";

const AVERAGED = ["precision", "recall", "f1", "auc", "auprc"] as const;
const NO_AREAS: RankingAreas = { auc: null, auprc: null };

export type ClassSummary = Readonly<Record<(typeof AVERAGED)[number], number | null>>;

export function macroAverage(perClass: readonly ClassSummary[]): ClassSummary {
  // A class that is neither present nor predicted says nothing about the model. One that is
  // present but never predicted counts as zero, so that ignoring a class cannot raise the mean.
  const seen = perClass.filter(({ f1 }) => f1 !== null);
  return {
    precision: meanOfDefined(seen.map(({ precision }) => precision ?? 0)),
    recall: meanOfDefined(seen.map(({ recall }) => recall ?? 0)),
    f1: meanOfDefined(seen.map(({ f1 }) => f1)),
    auc: meanOfDefined(seen.map(({ auc }) => auc)),
    auprc: meanOfDefined(seen.map(({ auprc }) => auprc)),
  };
}

export function summariseClass(counts: ClassCounts, { auc, auprc }: RankingAreas): ClassSummary {
  const { correct, actual, predicted } = counts;
  return {
    precision: ratio(correct, predicted),
    recall: ratio(correct, actual),
    f1: ratio(2 * correct, actual + predicted),
    auc,
    auprc,
  };
}

interface Classified extends Answers {
  /** Class indices. */
  readonly predicted: Float64Array;
}

/** `positive` is the class that the metrics describe. Without one, they are macro averages. */
export function classOutcomes(
  { truth, outputs, predicted }: Classified,
  classes: readonly string[],
  positive: number | undefined,
): Outcomes {
  const figures = classFiguresOf(classes.length);
  const ofClasses = classes.flatMap((label) => figures.map((name) => classFigureName(name, label)));

  function measureOn(positions: Int32Array): Measure {
    const actual = pick(truth, positions);
    const count = classCounter(actual, pick(predicted, positions), classes.length);
    const rankings = range(classes.length).map((index) => {
      if (positive !== undefined && index !== positive) {
        return () => NO_AREAS;
      }
      const scores = actual.map(
        (_, row) => outputs[(positions[row] ?? 0) * classes.length + index] ?? 0,
      );
      return weightedRanking(scores, (row) => actual[row] === index);
    });
    return (counts) => {
      const byClass = count(counts);
      const perClass = byClass.map((one, index) =>
        summariseClass(one, itemAt(rankings, index)(counts)),
      );
      const summary = positive === undefined ? macroAverage(perClass) : itemAt(perClass, positive);
      const correct = sum(byClass.map((one) => one.correct));
      const values = [
        ratio(correct, sum(byClass.map((one) => one.actual))),
        matthewsCorrelation(byClass),
        ...AVERAGED.map((name) => summary[name]),
      ];
      for (const one of perClass) {
        values.push(...figures.map((name) => one[name]));
      }
      return values;
    };
  }

  return {
    rows: truth.length,
    names: ["accuracy", "mcc", ...AVERAGED, ...ofClasses],
    passes: positive === undefined ? 1 + classes.length : 2,
    measureOn,
  };
}

function classCounter(
  truth: Float64Array,
  guesses: Float64Array,
  classCount: number,
): (counts: Uint8Array) => ClassCounts[] {
  // Hits and misses have places of their own, so that the loop needs no branch.
  const byTruth = new Int32Array(truth.length).map(
    (_, row) => 2 * (truth[row] ?? 0) + Number(truth[row] === guesses[row]),
  );
  const byGuess = new Int32Array(guesses);
  const ofTruth = new Int32Array(2 * classCount);
  const ofGuess = new Int32Array(classCount);
  const indices = range(classCount);
  return (counts) => {
    countInto(ofTruth, byTruth, counts);
    countInto(ofGuess, byGuess, counts);
    return indices.map((index) => {
      const correct = ofTruth[2 * index + 1] ?? 0;
      const actual = correct + (ofTruth[2 * index] ?? 0);
      return { correct, actual, predicted: ofGuess[index] ?? 0 };
    });
  };
}
