import { describe, expect, test } from "vitest";
import { axisOf } from "../../src/search/axes.js";
import { gridSampler } from "../../src/search/samplers/grid.js";
import { randomSampler } from "../../src/search/samplers/random.js";
import { tpeSampler } from "../../src/search/samplers/tpe.js";
import { range } from "../../src/support/lists.js";

/** The values and the loss of each trial, until the sampler runs out. */
function sample(sampler, axes, trials, lossOf = () => 0) {
  const earlier = [];
  while (earlier.length < trials) {
    const point = sampler.propose(earlier);
    if (point === undefined) {
      break;
    }
    const values = axes.map((axis, index) => axis.valueAt(point[index]));
    earlier.push({ point, values, loss: lossOf(values) });
  }
  return earlier;
}

const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

function branin([x, y]) {
  const valley = y - (5.1 * x ** 2) / (4 * Math.PI ** 2) + (5 * x) / Math.PI - 6;
  return valley ** 2 + 10 * (1 - 1 / (8 * Math.PI)) * Math.cos(x) + 10;
}

const styblinskiTang = (values) =>
  values.reduce((total, x) => total + (x ** 4 - 16 * x ** 2 + 5 * x) / 2, 0);

const mixed = ([rate, units, kind]) =>
  (Math.log10(rate) + 3) ** 2 + (Math.log2(units) - 5) ** 2 + Number(kind !== "c");

describe.each([
  ["Branin's function", branin, 0.397887, [{ uniform: [-5, 10] }, { uniform: [0, 15] }]],
  [
    "Styblinski and Tang's",
    styblinskiTang,
    -39.16617 * 3,
    range(3).map(() => ({ uniform: [-5, 5] })),
  ],
  [
    "a mixed space",
    mixed,
    0,
    [{ log: [1e-6, 1] }, { logInteger: [1, 512] }, { choice: [..."abcde"] }],
  ],
])("on %s", (_, lossOf, minimum, ranges) => {
  test("TPE beats random search in 60 trials, over 21 seeds", () => {
    const axes = ranges.map(axisOf);
    const regretOf = (sampler) =>
      Math.min(...sample(sampler, axes, 60, lossOf).map(({ loss }) => loss)) - minimum;
    const tpe = range(21).map((seed) => regretOf(tpeSampler(axes, seed, 4)));
    const random = range(21).map((seed) => regretOf(randomSampler(axes, seed)));
    // Equally good methods would win so often once in 25 runs of this test.
    expect(tpe.filter((regret, seed) => regret < random[seed]).length).toBeGreaterThanOrEqual(15);
    expect(median(tpe)).toBeLessThan(median(random));
  });
});

test("TPE ignores the scores that it does not wait for", () => {
  const axes = [axisOf({ uniform: [-5, 10] }), axisOf({ uniform: [0, 15] })];
  const sampler = tpeSampler(axes, 1, 4);
  const earlier = sample(sampler, axes, 20, branin);
  const withBest = (index) => earlier.with(index, { ...earlier[index], loss: -1 });
  expect(sampler.waitsFor(20)).toBe(17);
  expect(sampler.propose(withBest(17))).toEqual(sampler.propose(earlier));
  expect(sampler.propose(withBest(16))).not.toEqual(sampler.propose(earlier));
});

test.each([
  ["random search", randomSampler],
  ["TPE", (axes, seed) => tpeSampler(axes, seed, 1)],
])("%s tries each point of a small space once, and ends", (_, samplerOf) => {
  const axes = [axisOf({ integer: [-2, 2] }), axisOf({ choice: ["a", null, { b: 1 }] })];
  const tried = sample(samplerOf(axes, 1), axes, 100).map(({ values }) => JSON.stringify(values));
  expect(tried).toHaveLength(15);
  expect(new Set(tried).size).toBe(15);
});

test.each([
  [{ uniform: [0, 1] }, [0, 0.5, 1]],
  [{ uniform: [0.99999, 0.999999] }, [0.99999, 0.9999945, 0.999999]],
  [{ log: [1e-4, 1e-2] }, [1e-4, 1e-3, 1e-2]],
  [{ integer: [0, 1] }, [0, 1]],
  [{ integer: [10, 30] }, [10, 20, 30]],
  [{ logInteger: [4, 64] }, [4, 16, 64]],
  [{ choice: [1, "x", true, [2]] }, [1, "x", true, [2]]],
])("a grid of three points over %j", (valueRange, expected) => {
  const axes = [axisOf(valueRange), axisOf({ choice: ["p", "q"] })];
  const tried = sample(gridSampler(axes, 3), axes, 100).map(({ values }) => values);
  expect(tried).toEqual(expected.flatMap((value) => ["p", "q"].map((other) => [value, other])));
});
