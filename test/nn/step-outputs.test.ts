import { expect, test } from "vitest";
import { CLASSES, padded, runner, sequenceNetwork, wave } from "./sequence-harness.js";

const LENGTHS = [2, 3];
const SERIES = LENGTHS.map((length) => wave(2 * length, length));
const INPUT = padded(SERIES, 2, 4, Number.NaN);
const GRU = { gru: { units: 3 } };
const total = (values) => values.reduce((sum, value) => sum + value, 0);

test("the loss per step is a mean over labelled steps, weighted by class and by row", () => {
  const network = sequenceNetwork([GRU, { output: { classWeights: { c: 3 } } }], {
    target: { ...CLASSES, perStep: true },
    rowWeights: true,
  });
  const labels = [0, 2, 99, 1, -1, 1, 2, 99];
  const result = runner(network, true)(LENGTHS, 4, { input: INPUT, labels, weights: [1, 2] });
  const weights = [1, 3, 0, 0, 0, 2, 6, 0];
  const terms = weights.map((weight, step) =>
    weight === 0 ? 0 : -weight * Math.log(result.prediction[3 * step + labels[step]]),
  );
  expect(result.loss).toBeCloseTo(total(terms) / total(weights), 5);
  expect(result.slopesAndStates.every(Number.isFinite)).toBe(true);
});

test("a step whose value is NaN has no label", () => {
  const network = sequenceNetwork([GRU], { target: { kind: "values", size: 1, perStep: true } });
  const labels = [Number.NaN, 0.5, 99, 99, 1, Number.NaN, 2, Number.NaN];
  const { prediction, loss, slopesAndStates } = runner(network, true)(LENGTHS, 4, {
    input: INPUT,
    labels,
  });
  const squares = [1, 4, 6].map((step) => (prediction[step] - labels[step]) ** 2);
  expect(loss).toBeCloseTo(total(squares) / 3, 5);
  expect(slopesAndStates.every(Number.isFinite)).toBe(true);
});

const AUTOENCODER = [GRU, "lastStep", { repeat: { inputs: ["lastStep1", "input"] } }, GRU];
const ITSELF = { kind: "reconstruction", input: "input" };

test.each([
  ["numbers", {}, SERIES, [2, 3]],
  [
    "indices",
    { shape: [1], categories: [4] },
    [
      [3, 0],
      [1, -1, 2],
    ],
    [2, 2],
  ],
])("a series of %s is scored by the mean over its own steps", (_, input, series, counted) => {
  const run = runner(sequenceNetwork(AUTOENCODER, { input, target: ITSELF }), true);
  const each = series.map((values, at) => run([LENGTHS[at]], LENGTHS[at], { input: values }));
  const both = run(LENGTHS, 4, { input: padded(series, input.shape?.[0] ?? 2, 4, 99) });
  expect(both.prediction).toEqual(each.flatMap(({ prediction }) => prediction));
  for (const { prediction, loss } of each) {
    expect(loss).toBeGreaterThan(0);
    expect(prediction[0]).toBeCloseTo(loss, 5);
  }
  const sums = each.map(({ loss }, at) => loss * counted[at]);
  expect(both.loss).toBeCloseTo(total(sums) / total(counted), 5);
});

test.each([
  [[GRU], CLASSES, "Put `lastStep: {}`"],
  [[GRU, "lastStep"], { ...CLASSES, perStep: true }, "Keep every step"],
  [[GRU, "lastStep"], ITSELF, "`repeat` the vector"],
])("%j does not fit the target %j", (layers, target, hint) => {
  expect(() => sequenceNetwork(layers, { target })).toThrow(
    expect.objectContaining({ hint: expect.stringContaining(hint) }),
  );
});
