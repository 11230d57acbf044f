import { expect, test } from "vitest";
import { Moments } from "../../src/data/summaries/moments.js";
import { NumberSummary } from "../../src/data/summaries/number-summary.js";
import { MOST_EXACT_VALUES, Quantiles } from "../../src/data/summaries/quantiles.js";

const SHARES = [0, 0.01, 0.25, 0.5, 0.9, 1];

function summarise(Kind, values, batchSize = values.length) {
  const summary = new Kind();
  for (let first = 0; first < values.length; first += batchSize) {
    summary.addAll(Float64Array.from(values.slice(first, first + batchSize)));
  }
  return summary;
}

test.each([1e-200, 1e-12, 1, 1e200])("the deviation holds in units of %d", (unit) => {
  const moments = summarise(
    Moments,
    [2, 4, 4, 4, 5, 5, 7, Number.NaN, 9].map((value) => value * unit),
  );
  expect(moments.mean / unit).toBeCloseTo(5, 12);
  expect(moments.deviation() / unit).toBeCloseTo(2, 12);
});

test("a large offset costs no digits", () => {
  expect(
    summarise(
      Moments,
      [1, 2, 3].map((value) => value + 1.7e15),
    ).deviation(1),
  ).toBe(1);
});

test("missing values count as the median", () => {
  const gappy = summarise(NumberSummary, [1, Number.NaN, 3, 10, Number.NaN]);
  const filled = summarise(NumberSummary, [1, 3, 3, 10, 3]);
  expect(gappy.fillWithMedian()).toBe(3);
  expect(gappy.moments.deviation()).toBeCloseTo(filled.moments.deviation(), 14);
  expect(gappy.quantiles.atEach(SHARES)).toEqual(filled.quantiles.atEach(SHARES));
});

test("quantiles are exact for many rows of few values", () => {
  const values = Array.from({ length: 50_001 }, (_, row) => (row * 7919) % MOST_EXACT_VALUES);
  const quantiles = summarise(Quantiles, values);
  const sorted = Float64Array.from(values).sort();
  expect(quantiles.atEach(SHARES)).toEqual(SHARES.map((share) => sorted[share * 50_000]));
  expect(quantiles.isExact).toBe(true);
});

test.each([
  ["sorted", (row) => row],
  ["scattered", (row) => (row * 7919) % 200_001],
])("the sketch of %s values is close in rank, however they are batched", (_, rankOf) => {
  const values = Array.from({ length: 200_001 }, (_, row) => rankOf(row) ** 3);
  const quantiles = summarise(Quantiles, values);
  const found = quantiles.atEach(SHARES);
  expect(quantiles.isExact).toBe(false);
  for (const [index, share] of SHARES.entries()) {
    expect(Math.abs(Math.cbrt(found[index]) / 200_000 - share)).toBeLessThan(1 / 4096);
  }
  expect(summarise(Quantiles, values, 777).atEach(SHARES)).toEqual(found);
});
