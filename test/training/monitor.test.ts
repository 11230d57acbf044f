import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { packagePath } from "../../src/support/package-root.js";
import { distributionOf, sampleOf } from "../../src/training/monitor/distribution.js";
import { Pace } from "../../src/training/monitor/pace.js";
import { trainingOptions } from "../../src/training/options.js";
import { trainNetwork } from "../../src/training/train.js";
import { FEATURES, seriesNetwork, waves } from "./series-examples.js";

async function watch(request, training) {
  const seen = { parts: [], readings: [] };
  const monitor = {
    share: 1,
    onNetwork: (parts) => seen.parts.push(...parts),
    onReading: ({ step }, reading) => seen.readings.push({ step, ...reading }),
    onValidationMetrics() {},
  };
  const whole = { ...request, options: trainingOptions.parse(training), seed: 1 };
  const { weights } = await trainNetwork({ ...whole, monitor });
  return { ...seen, weights, unwatched: (await trainNetwork(whole)).weights };
}

test("the statistics of the first and the last step equal PyTorch's and NumPy's", async () => {
  const file = packagePath("test", "fixtures", "layer-statistics.json");
  const golden = JSON.parse(readFileSync(file, "utf8"));
  const layers = [
    { dense: { name: "first", units: 6, activation: "tanh" } },
    { dense: { name: "second", units: 5, activation: "relu" } },
    { output: { name: "out" } },
  ];
  const network = buildNetwork(networkOptions.parse({ layers }), {
    inputs: { input: { shape: [3] } },
    targets: { y: { kind: "classes", classes: ["a", "b", "c"] } },
  });
  const weights = new Map(
    network.parameters.map(({ name, shape }) => [
      name,
      { shape, data: Float32Array.from(golden.weights[name]) },
    ]),
  );
  const train = {
    rows: golden.labels.length,
    inputs: { input: Float32Array.from(golden.input) },
    targets: { y: Int32Array.from(golden.labels) },
  };
  const optimizer = { sgd: { learningRate: golden.rate } };
  const training = { epochs: golden.steps, batchSize: train.rows, optimizer };
  const { readings, parts } = await watch({ network, weights, train }, training);

  expect(parts.map(({ name, inputs }) => [name, ...inputs])).toEqual([
    ["input"],
    ["first", "input"],
    ["second", "first"],
    ["out", "second"],
  ]);
  expect([readings[0].step, readings.at(-1).step]).toEqual([1, golden.steps]);
  const near = (value) => expect.closeTo(value, 5);
  const allNear = (values) =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, near(value)]));
  for (const [reading, expected] of [
    [readings[0], golden.first],
    [readings.at(-1), golden.last],
  ]) {
    expect(Object.fromEntries(reading.updateRatios)).toEqual(allNear(expected.updateRatios));
    expect(reading.histograms).toHaveLength(Object.keys(expected.histograms).length);
    for (const histogram of reading.histograms) {
      const { counts, ...figures } = expected.histograms[`${histogram.of}/${histogram.name}`];
      expect(histogram).toMatchObject({ counts, ...allNear(figures) });
    }
  }
});

test("the padding of series is not counted among the activations", async () => {
  const network = seriesNetwork([
    { conv1d: { name: "each", filters: 1, kernel: 1, stride: 2 } },
    { lstm: { units: 3, output: "last" } },
  ]);
  const train = waves([7, 2, 4]);
  const { readings, weights } = await watch({ network, train }, { epochs: 1, batchSize: 3 });

  const [kernel, [bias]] = ["each.weight", "each.bias"].map((name) => weights.get(name).data);
  const outputs = [0, 2, 4, 6, 7, 9, 11].map((step) => {
    const [a, b] = train.inputs.input.subarray(step * FEATURES);
    return a * kernel[0] + b * kernel[1] + bias;
  });
  const found = readings[0].histograms.find(({ name }) => name === "each");
  expect(found.counts.reduce((total, count) => total + count)).toBe(outputs.length);
  expect(found.mean).toBeCloseTo(outputs.reduce((total, x) => total + x) / outputs.length, 5);
});

test.each([
  [
    "running statistics and dropout",
    [{ lstm: { units: 4, output: "last" } }, { batchNorm: {} }],
    {},
    false,
  ],
  ["state carried between pieces", [{ lstm: { units: 4 } }], { truncate: 2 }, true],
])("watching changes no weight, with %s", async (_, layers, training, perStep) => {
  const network = seriesNetwork([...layers, { dropout: { rate: 0.3 } }], { perStep });
  const train = waves([7, 2, 4, 5, 6], perStep);
  const seen = await watch({ network, train }, { epochs: 3, batchSize: 3, ...training });
  expect(seen.readings.length).toBeGreaterThan(1);
  expect(seen.weights).toEqual(seen.unwatched);
});

test("a sample of a large matrix meets every column about as often", () => {
  const columns = 64;
  const values = Float32Array.from({ length: 16_384 * columns }, (_, index) => index % columns);
  const { counts } = distributionOf(sampleOf(values));
  expect(counts).toHaveLength(32);
  expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(2);
});

test("equal values fill one bin, and those that are not finite none", () => {
  const values = Float32Array.of(2, Number.NaN, 2, Number.POSITIVE_INFINITY);
  expect(distributionOf(values)).toMatchObject({ min: 2, max: 2, deviation: 0, counts: [2] });
  expect(distributionOf(Float32Array.of(Number.NaN))).toBeUndefined();
});

test("paced work keeps to its share of a clock", () => {
  let now = 0;
  let spent = 0;
  const pace = new Pace(0.01, () => now);
  while (now < 1000) {
    now += 0.1;
    if (pace.isDue) {
      now += 0.5;
      spent += 0.5;
      pace.rest(now - 0.5);
    }
  }
  expect(spent).toBeGreaterThan(8);
  expect(spent).toBeLessThanOrEqual(11);
});
