import { describe, expect, test } from "vitest";
import { ClassificationAccumulator } from "../../src/metrics/classification.js";
import goldens from "../fixtures/metrics.json" with { type: "json" };

function score(classes: string[], truth: number[], rows: number[][], batchSize = truth.length) {
  const accumulator = new ClassificationAccumulator(classes);
  for (let start = 0; start < truth.length; start += batchSize) {
    const end = start + batchSize;
    accumulator.add(truth.slice(start, end), Float64Array.from(rows.slice(start, end).flat()));
  }
  return accumulator.result();
}

function scoreBinary(truth: number[], scores: number[], batchSize?: number) {
  const rows = scores.map((positive) => [1 - positive, positive]);
  return score(["no", "yes"], truth, rows, batchSize);
}

function scoreLetters(classes: string, truth: string, predicted: string) {
  const indices = [...truth].map((label) => classes.indexOf(label));
  const rows = [...predicted].map((label) => [...classes].map((other) => Number(other === label)));
  return score([...classes], indices, rows);
}

test.each(goldens.classification)("agrees with scikit-learn on $name", (golden) => {
  const accumulator = new ClassificationAccumulator(golden.classes, golden.positiveClass);
  accumulator.add(golden.truth, Float64Array.from(golden.probabilities));
  const { metrics, confusion, perClass } = accumulator.result();

  // test/decisions has the goldens of these two.
  const names = Object.keys(metrics).filter((name) => !["brier", "ece"].includes(name));
  expect(names).toEqual(Object.keys(golden.metrics));
  for (const name of names) {
    expect(metrics[name], name).toBeCloseTo(golden.metrics[name], 12);
  }
  expect(confusion).toEqual(golden.confusion);
  expect(perClass).toMatchObject(golden.perClass);
  expect(accumulator.curves(0)).toMatchObject(golden.curves);
});

test("a thinned curve is short, and passes near every point of the whole one", () => {
  const accumulator = new ClassificationAccumulator(["no", "yes"]);
  for (let row = 0; row < 3000; row++) {
    const score = Math.sin(row) ** 2;
    accumulator.add([Number(score > Math.cos(7 * row) ** 2)], Float64Array.of(1 - score, score));
  }
  const [[whole], [thinned]] = [accumulator.curves(0), accumulator.curves(0.02)];
  for (const curve of ["roc", "precisionRecall"]) {
    const points = thinned[curve];
    const isNear = ([x, y]) => points.some(([u, v]) => Math.hypot(x - u, y - v) < 0.03);
    expect(points.length).toBeLessThan(150);
    expect(whole[curve].every(isNear)).toBe(true);
    expect([points[0], points.at(-1)]).toEqual([whole[curve][0], whole[curve].at(-1)]);
  }
});

test("a class that no row has, or that every row has, gets no curve", () => {
  const accumulator = new ClassificationAccumulator(["a", "b", "c"]);
  accumulator.add([0], Float64Array.of(0.5, 0.3, 0.2));
  expect(accumulator.curves()).toEqual([]);
});

test("top-k accuracy breaks ties as the prediction does, for the first class", () => {
  const even = [0.25, 0.25, 0.25, 0.25];
  const top3 = (truth) => score([..."abcd"], [truth], [even]).metrics.top3Accuracy;
  expect([0, 2, 3].map(top3)).toEqual([1, 1, 0]);
});

describe("auc", () => {
  test("counts a tie as half, in any row order", () => {
    const ordersOf = (rows) =>
      rows.length === 0
        ? [[]]
        : rows.flatMap((row, at) => ordersOf(rows.toSpliced(at, 1)).map((rest) => [row, ...rest]));
    const areas = ordersOf([0, 1, 2, 3]).map((order) => {
      const inOrder = (values) => order.map((row) => values[row]);
      return scoreBinary(inOrder([1, 0, 1, 0]), inOrder([0.7, 0.7, 0.9, 0.1])).metrics.auc;
    });
    expect(areas).toEqual(Array(24).fill(0.875));
  });

  test("tells tiny scores apart", () => {
    expect(scoreBinary([1, 0], [0.00002, 0.00001]).metrics.auc).toBe(1);
  });
});

describe("averages", () => {
  test("macro F1 is the mean of each class's F1", () => {
    const { metrics, average, perClass } = scoreLetters("abc", "aabc", "aaac");
    expect(perClass.map(({ f1 }) => f1)).toEqual([0.8, 0, 1]);
    expect(metrics.f1).toBeCloseTo(0.6, 12);
    expect(metrics.precision).toBeCloseTo((2 / 3 + 0 + 1) / 3, 12);
    expect(average).toBe("macro");
  });

  test("a class that is neither present nor predicted is left out", () => {
    expect(scoreLetters("abc", "ab", "ab").metrics).toMatchObject({ f1: 1, auc: 1, auprc: 1 });
  });

  test("of two classes the last is positive, however rare", () => {
    const scores = scoreLetters("ab", "aaab", "aabb");
    expect(scores).toMatchObject({ average: "binary", positiveClass: "b" });
    expect(scores.metrics).toMatchObject({ precision: 0.5, recall: 1 });
  });
});

test("a short last batch weighs by its rows", () => {
  const truth = [1, 1, 0, 0, 1];
  const scores = [0.9, 0.8, 0.3, 0.1, 0.2];
  const batched = scoreBinary(truth, scores, 4);
  expect(batched.metrics.accuracy).toBe(0.8);
  expect(batched.metrics.logLoss).toBeCloseTo(-Math.log(0.9 * 0.8 * 0.7 * 0.9 * 0.2) / 5, 12);
  expect(batched).toEqual(scoreBinary(truth, scores));
});

test("a batch's buffer may be reused", () => {
  const accumulator = new ClassificationAccumulator(["no", "yes"]);
  const buffer = Float32Array.of(0.1, 0.9);
  accumulator.add([1], buffer);
  buffer.set([0.8, 0.2]);
  accumulator.add([0], buffer);
  expect(accumulator.result().metrics.auc).toBe(1);
});

test("undefined metrics are null", () => {
  expect(scoreBinary([0, 0], [0.1, 0.2]).metrics).toMatchObject({
    accuracy: 1,
    precision: null,
    recall: null,
    f1: null,
    mcc: null,
    auc: null,
    auprc: null,
  });
  expect(new Set(Object.values(scoreBinary([], []).metrics))).toEqual(new Set([null]));
});

test("a certain but wrong answer has a finite loss", () => {
  expect(scoreBinary([1], [0]).metrics.logLoss).toBeCloseTo(36.04, 2);
});
