import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { AnomalyAccumulator } from "../../src/metrics/anomaly.js";
import { ClassificationAccumulator } from "../../src/metrics/classification.js";
import { ForecastAccumulator } from "../../src/metrics/forecast.js";
import { allPositions, measureAll } from "../../src/metrics/outcomes.js";
import { RegressionAccumulator } from "../../src/metrics/regression.js";

const goldens = JSON.parse(
  readFileSync(new URL("../fixtures/weighted-metrics.json", import.meta.url), "utf8"),
);

function near(figures, digits = 10) {
  const entries = Object.entries(figures).map(([name, value]) => [
    name,
    value === null ? null : expect.closeTo(value, digits),
  ]);
  return Object.fromEntries(entries);
}

function counted(outcomes, counts) {
  const values = outcomes.measureOn(allPositions(outcomes.rows))(Uint8Array.from(counts));
  return Object.fromEntries(outcomes.names.map((name, index) => [name, values[index]]));
}

describe.each(goldens.classification)("$name, with ties", (golden) => {
  const { classes, truth, probabilities, counts, figures } = golden;

  test("a resample agrees with scikit-learn", () => {
    const accumulator = new ClassificationAccumulator(classes);
    accumulator.add(truth, Float64Array.from(probabilities));
    expect(counted(accumulator.outcomes(), counts)).toMatchObject(near(figures));
  });

  test("the reported metrics agree with scikit-learn, and each has a resampled twin", () => {
    const accumulator = new ClassificationAccumulator(classes);
    for (const [row, count] of counts.entries()) {
      const ofRow = probabilities.slice(row * classes.length, (row + 1) * classes.length);
      for (let copy = 0; copy < count; copy++) {
        accumulator.add([truth[row]], Float64Array.from(ofRow));
      }
    }
    const { metrics } = accumulator.result();
    const overall = Object.entries(figures).filter(([name]) => !name.includes("["));
    expect(metrics).toMatchObject(near(Object.fromEntries(overall)));
    expect(measureAll(accumulator.outcomes())).toMatchObject(near(metrics));
  });
});

test.each(goldens.regression)("resampled errors near $centre agree with scikit-learn", (golden) => {
  const accumulator = new RegressionAccumulator();
  accumulator.add(golden.truth, golden.predictions);
  expect(counted(accumulator.outcomes(), golden.counts)).toEqual(near(golden.figures, 8));
});

test("r2 is undefined in a resample of equal targets", () => {
  const accumulator = new RegressionAccumulator();
  accumulator.add([0.1, 0.1, 0.1, 7], [1, 2, 3, 4]);
  expect(counted(accumulator.outcomes(), [1, 2, 4, 0]).r2).toBeNull();
});

test("anomaly scores and forecasts are resampled by the metrics that they report", () => {
  const anomalies = new AnomalyAccumulator(2, (label) => label === "b");
  anomalies.add(Float32Array.of(1, 3, 3, 2, 5, 1, 4), [..."aabbbaa"]);
  const forecasts = new ForecastAccumulator(2);
  forecasts.add([1, 2], [1.5, 4], 0);
  forecasts.add([2, 7], [2, 5], 1);
  for (const accumulator of [anomalies, forecasts]) {
    expect(measureAll(accumulator.outcomes())).toEqual(near(accumulator.result().metrics));
  }
});
