import { expect, test } from "vitest";
import { REGRESSION_METRICS } from "../../src/metrics/names.js";
import { RegressionAccumulator } from "../../src/metrics/regression.js";
import goldens from "../fixtures/metrics.json" with { type: "json" };

function score(truth: number[], predictions: number[], batchSize = truth.length) {
  const accumulator = new RegressionAccumulator();
  for (let start = 0; start < truth.length; start += batchSize) {
    const end = start + batchSize;
    accumulator.add(truth.slice(start, end), predictions.slice(start, end));
  }
  return accumulator.result().metrics;
}

test.each(goldens.regression)("agrees with scikit-learn on $name", (golden) => {
  const metrics = score(golden.truth, golden.predictions);
  for (const name of REGRESSION_METRICS) {
    expect(metrics[name], name).toBeCloseTo(golden.metrics[name], 7);
  }
  expect(score(golden.truth, golden.predictions, 7)).toEqual(metrics);
});

test("undefined metrics are null", () => {
  expect(score([0.1, 0.1, 0.1], [0.1, 0.2, 0.3]).r2).toBeNull();
  expect(score([], [])).toEqual({ mse: null, rmse: null, mae: null, r2: null });
});
