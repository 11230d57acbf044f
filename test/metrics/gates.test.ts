import { expect, test } from "vitest";
import { failureRate, uniforms } from "../../bench/gate-simulation.js";
import { resamplesFor } from "../../src/metrics/gates/bootstrap.js";
import { estimate } from "../../src/metrics/gates/intervals.js";
import { rowsByValue, slicesOf } from "../../src/metrics/gates/slices.js";
import { allPositions, meanOutcomes } from "../../src/metrics/outcomes.js";

// The bounds on rates are about 2.5 standard errors of so many trials.
test("equally good models fail the gate about as often as its level says", async () => {
  const rate = await failureRate(500, { rows: 300, accuracies: [0.7, 0.7] });
  expect(rate).toBeGreaterThan(0.025);
  expect(rate).toBeLessThan(0.075);
});

test("the gate catches a loss of 3 points on 2,000 rows", async () => {
  const loss = { rows: 2000, accuracies: [0.83, 0.86], sharedLuck: 0.6 };
  expect(await failureRate(40, loss)).toBeGreaterThanOrEqual(0.9);
  expect(await failureRate(5, { ...loss, accuracies: [0.86, 0.83] })).toBe(0);
});

test("rows that err together keep the level only when they are resampled together", async () => {
  const grouped = { rows: 400, groupSize: 8, accuracies: [0.7, 0.7] };
  expect(await failureRate(100, grouped)).toBeLessThan(0.11);
  expect(await failureRate(100, { ...grouped, knowsGroups: false })).toBeGreaterThan(0.15);
});

test("four units cannot fail the gate", async () => {
  expect(await failureRate(1, { rows: 400, groupSize: 100, accuracies: [0, 1] })).toBe(0);
});

test("a 95% interval holds the true value about 95% of the time", async () => {
  let covered = 0;
  for (let trial = 0; trial < 400; trial++) {
    const outcomes = meanOutcomes("mae", uniforms(`errors ${trial}`, 100));
    const scorecard = { outcomes, units: { kind: "row" } };
    const { low, high } = (await estimate(scorecard, allPositions(100), { seed: trial })).intervals
      .mae;
    covered += Number(low <= 0.5 && high >= 0.5);
  }
  expect(covered / 400).toBeGreaterThan(0.92);
  expect(covered / 400).toBeLessThan(0.98);
});

test("many rows get fewer resamples, which still reach both tails", () => {
  expect([100, 1e9].map((rows) => resamplesFor(rows, 0.025))).toEqual([999, 79]);
  expect(resamplesFor(1e9, 0.001)).toBe(1999);
});

test("many numbers become ranges, and rare words one slice, with no row lost", () => {
  const sizes = (cells) =>
    [...slicesOf(rowsByValue(cells))].map(([name, rows]) => [name, rows.length]);
  const numbers = Array.from({ length: 100 }, (_, row) => String(100 - row));
  expect(sizes([...numbers, "", "NA"])).toEqual([
    ["1 to 25", 25],
    ["26 to 50", 25],
    ["51 to 75", 25],
    ["76 to 100", 25],
    ["(missing)", 2],
  ]);
  expect(sizes(numbers.map((number) => `w${number}`)).at(-1)).toEqual(["(other)", 50]);
});
